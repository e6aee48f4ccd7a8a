#include "bytes.h"

enum { MAX_VARINT_BYTES = 8, MAX_VARINT_BITS = 53 };

uint64_t ans_read_varint(ans_reader *in) {
  uint64_t value = 0;
  for (unsigned i = 0; i < MAX_VARINT_BYTES; i++) {
    unsigned byte = ans_read_byte(in);
    value |= (uint64_t)(byte & 0x7F) << (7 * i);
    if (byte & 0x80) continue;
    if (byte == 0 && i > 0) ans_corrupt(in->fault, "a varint ends in a zero byte");
    if (value >= (uint64_t)1 << MAX_VARINT_BITS) break;
    return ans_failed(in->fault) ? 0 : value;
  }
  ans_corrupt(in->fault, "a varint is too large");
  return 0;
}

size_t ans_read_size(ans_reader *in, size_t least, size_t most, const char *cause) {
  uint64_t value = ans_read_varint(in);
  if (value < least || value > most) ans_corrupt(in->fault, cause);
  return ans_failed(in->fault) ? least : (size_t)value;
}

const uint8_t *ans_read_string(ans_reader *in, size_t *size) {
  uint64_t length = ans_read_varint(in);
  const uint8_t *bytes = ans_read_bytes(in, length);
  *size = bytes ? (size_t)length : 0;
  return bytes;
}
