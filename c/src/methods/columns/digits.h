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
  uint64_t short_limit; // Any n below this is written with at most eight decimal digits. It may be 0.
} ans_piece;

// Writes the page's n with the piece's digits and point, and returns the end of them.
uint8_t *ans_write_digits(uint8_t *out, uint64_t n, const ans_piece *piece);

// The page's n for a float: its magnitude times 10^decimals, rounded half up, modulo 2^64.
uint64_t ans_float_to_decimal(uint32_t bits, unsigned decimals);

// ---- The fast path ----

enum { ANS_EIGHT_DIGITS = 100000000 };

#define ANS_EIGHT_ZEROS UINT64_C(0x3030303030303030)

// The eight decimal digits of n, one in each byte, with the first in the lowest. Each step splits every number in
// the word in two: x * 10486 >> 20 is x / 100 for x below 10,000, and x * 103 >> 10 is x / 10 for x below 100.
ANS_INLINE uint64_t ans_eight_digits(uint32_t n) {
  uint64_t fours = n / 10000 | (uint64_t)(n % 10000) << 32;
  uint64_t hundreds = (fours * 10486 >> 20) & 0x0000007F0000007F;
  uint64_t twos = (fours << 16) - hundreds * ((100 << 16) - 1);
  uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  return (twos << 8) - tens * ((10 << 8) - 1);
}

// Writes the last digits of eight: all but their leading zeros, and at least `least`, which is 1 to 8.
ANS_INLINE uint8_t *ans_write_last_digits(uint8_t *out, uint64_t digits, unsigned least) {
  unsigned dropped_bits = ans_trailing_zeros(digits | (uint64_t)1 << (64 - 8 * least)) & ~7U;
  ans_store(out, 8, (digits + ANS_EIGHT_ZEROS) >> dropped_bits);
  return out + 8 - dropped_bits / 8;
}

// Takes back the decimals of eight digits that were just written, and writes them again after a point.
// The piece has 1 to 7 decimals.
ANS_INLINE uint8_t *ans_insert_point(uint8_t *end, uint64_t digits, const ans_piece *piece) {
  // The point goes in the lowest byte, so the highest byte that is not 0 gives the number of decimals to keep.
  uint64_t fraction = digits >> (64 - 8 * piece->decimals) << 8;
  unsigned kept = ans_log2(fraction | (uint64_t)1 << (8 * piece->kept)) / 8;
  uint8_t *point = end - piece->decimals;
  ans_store(point, 8, fraction + (ANS_EIGHT_ZEROS << 8) + piece->point);
  return point + kept + (kept > 0);
}

// Both of these do what ans_write_digits does, but may change any of the ANS_DIGITS_ROOM bytes at `out`.
uint8_t *ans_write_many_digits(uint8_t *out, uint64_t n, const ans_piece *piece);

ANS_INLINE uint8_t *ans_write_digits_fast(uint8_t *out, uint64_t n, const ans_piece *piece) {
  if (ANS_UNLIKELY(n >= piece->short_limit)) return ans_write_many_digits(out, n, piece);
  uint64_t digits = ans_eight_digits((uint32_t)n);
  out = ans_write_last_digits(out, digits, piece->least + piece->decimals);
  return piece->decimals > 0 ? ans_insert_point(out, digits, piece) : out;
}

ANS_INLINE void ans_set_short_limit(ans_piece *piece) {
  piece->short_limit =
      piece->digits == ANS_DIGITS_DECIMAL && piece->least + piece->decimals <= 8 ? ANS_EIGHT_DIGITS : 0;
}

#endif
