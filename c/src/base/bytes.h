// Reads bytes and varints, with bounds checks. See "Conventions" in docs/format.md.

#ifndef ANS_BYTES_H
#define ANS_BYTES_H

#include "fault.h"

typedef struct ans_reader {
  const uint8_t *next;
  const uint8_t *end;
  ans_fault *fault;
  ans_fault overrun; // What to report for a read past the end.
} ans_reader;

ANS_INLINE ans_reader ans_reader_of(const uint8_t *bytes, size_t size, ans_fault *fault, const char *overrun) {
  return (ans_reader){bytes, bytes + size, fault, {ANS_CORRUPT, overrun}};
}

ANS_INLINE size_t ans_bytes_left(const ans_reader *in) { return (size_t)(in->end - in->next); }

// Returns the next `size` bytes, or NULL after any fault.
ANS_INLINE const uint8_t *ans_read_bytes(ans_reader *in, uint64_t size) {
  if (size > ans_bytes_left(in)) ans_fail(in->fault, in->overrun.status, in->overrun.cause);
  if (ans_failed(in->fault)) return NULL;
  const uint8_t *bytes = in->next;
  in->next += size;
  return bytes;
}

// A little-endian number of 1 to 8 bytes.
ANS_INLINE uint64_t ans_read_number(ans_reader *in, size_t width) {
  const uint8_t *bytes = ans_read_bytes(in, width);
  return bytes ? ans_load(bytes, width) : 0;
}

ANS_INLINE unsigned ans_read_byte(ans_reader *in) { return (unsigned)ans_read_number(in, 1); }

// The result is below 2^53.
uint64_t ans_read_varint(ans_reader *in);

// A varint that must lie from `least` to `most`. After any fault the result is `least`.
size_t ans_read_size(ans_reader *in, size_t least, size_t most, const char *cause);

// A varint that holds a signed number in zigzag form.
ANS_INLINE int64_t ans_read_signed(ans_reader *in) { return (int64_t)ans_unzigzag(ans_read_varint(in)); }

// A varint, and then that many bytes. Returns NULL after any fault.
const uint8_t *ans_read_string(ans_reader *in, size_t *size);

#endif
