// See "Transpose" in docs/format.md.

#include "../base/transpose_bytes.h"
#include "body.h"

enum { MAX_WORD = 8 };

ANS_INLINE void add_differences_of(uint8_t *records, size_t size, size_t stride, size_t word) {
  for (size_t first = 0; first < stride; first += word) {
    uint64_t number = ans_load(records + first, word);
    for (size_t at = first + stride; at < size; at += stride) {
      number += ans_unzigzag(ans_load(records + at, word));
      ans_store(records + at, word, number);
    }
  }
}

// The usual sizes of word are passed as constants, so that each gets a loop of its own.
static void add_differences(uint8_t *records, size_t size, size_t stride, size_t word) {
  switch (word) {
    case 1: add_differences_of(records, size, stride, 1); break;
    case 2: add_differences_of(records, size, stride, 2); break;
    case 3: add_differences_of(records, size, stride, 3); break;
    case 4: add_differences_of(records, size, stride, 4); break;
    case 8: add_differences_of(records, size, stride, 8); break;
    default: add_differences_of(records, size, stride, word); break;
  }
}

bool ans_decode_transpose(ans_body *body, uint8_t *out) {
  unsigned layout = ans_read_byte(&body->in);
  size_t stride = (layout & 15) + 1;
  size_t offset = layout >> 4;
  size_t word = ans_read_byte(&body->in);
  if (word > MAX_WORD) return ans_reserved(body->fault, "size of word");
  if (offset >= stride) return ans_corrupt(body->fault, "the offset of the records is not below their stride");
  if (offset + stride > body->size) return ans_corrupt(body->fault, "a transposed chunk has no whole record");
  if (word > 0 && stride % word > 0) return ans_corrupt(body->fault, "the size of word does not divide the stride");

  size_t records = (body->size - offset) / stride;
  size_t size = records * stride;
  const uint8_t *edges = ans_read_bytes(&body->in, body->size - size);
  uint8_t *planes = edges ? ans_scratch(body->work, size) : NULL;
  if (!planes) return false;
  memcpy(out, edges, offset);
  memcpy(out + offset + size, edges + offset, body->size - size - offset);

  body->streams.symbols_left = size;
  for (size_t plane = stride; plane-- > 0;) {
    ans_contexts above = {.bytes = planes + (plane + 1) * records};
    if (!ans_read_stream(&body->streams, planes + plane * records, records, plane + 1 < stride ? &above : NULL, NULL))
      return false;
  }
  ans_transpose_bytes(body->work, planes, stride, records, out + offset, stride);
  if (word > 0) add_differences(out + offset, size, stride, word);
  return true;
}
