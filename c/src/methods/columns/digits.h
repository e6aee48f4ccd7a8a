// Writes numbers as text. See "Numbers" and "Floats" in docs/format/columns.md.

#ifndef ANS_DIGITS_H
#define ANS_DIGITS_H

#include "../../base/platform.h"

enum {
  ANS_MAX_LEAST_DIGITS = 20,
  ANS_MAX_DECIMALS = 27,
  ANS_MAX_DIGITS = ANS_MAX_LEAST_DIGITS + ANS_MAX_DECIMALS,
  ANS_DIGITS_ROOM = 80 // Enough for a sign, the digits and a point, and for a fast path to write past them.
};

typedef enum ans_digits { ANS_DIGITS_DECIMAL, ANS_DIGITS_LOWER_HEX, ANS_DIGITS_UPPER_HEX } ans_digits;

typedef struct ans_piece {
  const uint8_t *prefix;
  size_t prefix_size;
  uint64_t place;
  uint64_t radix;
  ans_digits digits;
  unsigned least;
  unsigned decimals;
  unsigned kept;
  uint8_t point;
} ans_piece;

// Writes the page's n with the piece's digits and point, and returns the end of them.
uint8_t *ans_write_digits(uint8_t *out, uint64_t n, const ans_piece *piece);

// The page's n for a float: its magnitude times 10^decimals, rounded half up, modulo 2^64.
uint64_t ans_float_to_decimal(uint32_t bits, unsigned decimals);

// ---- The fast path, for up to eight decimal digits ----

enum { ANS_EIGHT_DIGITS = 100000000 };

// The eight digits of n, one in each byte, with the first digit in the lowest. Each step splits every number in
// the word in two: x * 10486 >> 20 is x / 100 for x below 10,000, and x * 103 >> 10 is x / 10 for x below 100.
ANS_INLINE uint64_t ans_eight_digits(uint32_t n) {
  uint64_t fours = n / 10000 | (uint64_t)(n % 10000) << 32;
  uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
  uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  return tens | (twos - 10 * tens) << 8;
}

// The same as ans_write_digits, but it may change any of the ANS_DIGITS_ROOM bytes at `out`.
ANS_INLINE uint8_t *ans_write_digits_fast(uint8_t *out, uint64_t n, const ans_piece *piece) {
  static const uint64_t ZEROS = 0x3030303030303030;
  const unsigned decimals = piece->decimals;
  const unsigned fewest = piece->least + decimals;
  if (ANS_UNLIKELY(n >= ANS_EIGHT_DIGITS || fewest > 8 || piece->digits != ANS_DIGITS_DECIMAL))
    return ans_write_digits(out, n, piece);

  uint64_t digits = ans_eight_digits((uint32_t)n);
  unsigned leading_zeros = ans_trailing_zeros(digits | (uint64_t)1 << (64 - 8 * fewest)) / 8;
  ans_store(out, 8, (digits + ZEROS) >> (8 * leading_zeros));
  out += 8 - leading_zeros - decimals;
  if (decimals == 0) return out;

  // The point goes in the lowest byte, so the highest byte that is not 0 gives the number of decimals to keep.
  uint64_t fraction = digits >> (64 - 8 * decimals) << 8;
  unsigned kept = ans_log2(fraction | (uint64_t)1 << (8 * piece->kept)) / 8;
  ans_store(out, 8, fraction + (ZEROS << 8) + piece->point);
  return out + kept + (kept > 0);
}

#endif
