// Reads bits, lowest first. See "Conventions" in docs/format.md.
//
// Past the end, every bit reads as 0 and the position keeps counting. So a loop need not check each read: its
// caller looks at the position afterwards.

#ifndef ANS_BITS_H
#define ANS_BITS_H

#include "fault.h"

typedef struct ans_bits {
  const uint8_t *bytes;
  size_t size;     // In bytes.
  size_t position; // In bits.
} ans_bits;

ANS_INLINE ans_bits ans_bits_of(const uint8_t *bytes, size_t size) { return (ans_bits){bytes, size, 0}; }

// The fewer than 8 bytes from `at` to the end, as a little-endian number.
uint64_t ans_load_last_bytes(const uint8_t *bytes, size_t size, size_t at);

// Returns at least the next 57 bits, without consuming them.
ANS_INLINE uint64_t ans_peek_bits(const ans_bits *in) {
  size_t at = in->position / 8;
  uint64_t word =
      ANS_LIKELY(at + 8 <= in->size) ? ans_load(in->bytes + at, 8) : ans_load_last_bytes(in->bytes, in->size, at);
  return word >> (in->position % 8);
}

// The format's `bits(width)`, for a width up to 32.
ANS_INLINE uint32_t ans_read_bits(ans_bits *in, unsigned width) {
  uint64_t value = ans_peek_bits(in) & (((uint64_t)1 << width) - 1);
  in->position += width;
  return (uint32_t)value;
}

// Counts zero bits and consumes the one bit after them, but stops after `most` zeros. `most` is at most 56.
ANS_INLINE unsigned ans_read_unary(ans_bits *in, unsigned most) {
  unsigned zeros = ans_trailing_zeros(ans_peek_bits(in) | (uint64_t)1 << most);
  in->position += zeros + (zeros < most);
  return zeros;
}

// The format's `gamma()`: 1 to 2^17 - 1. A code that is too long is a fault, and gives 1.
ANS_INLINE uint32_t ans_read_gamma(ans_bits *in, ans_fault *fault) {
  unsigned zeros = ans_read_unary(in, 17);
  if (zeros <= 16) return ((uint32_t)1 << zeros) + ans_read_bits(in, zeros);
  ans_corrupt(fault, "a gamma code is too long, or is cut short");
  return 1;
}

// The number of bytes from which any bit has been read. It exceeds `size` after a read past the end.
ANS_INLINE size_t ans_bytes_read(const ans_bits *in) { return (in->position + 7) / 8; }

// Moves to the next byte boundary, and says whether all the bits on the way were 0.
ANS_INLINE bool ans_skip_zero_padding(ans_bits *in) {
  return ans_read_bits(in, (unsigned)((0 - in->position) % 8)) == 0;
}

#endif
