#include "digits.h"

uint8_t *ans_write_digits(uint8_t *out, uint64_t n, const ans_piece *piece) {
  const char *alphabet = piece->digits == ANS_DIGITS_UPPER_HEX ? "0123456789ABCDEF" : "0123456789abcdef";
  uint8_t digits[ANS_MAX_DIGITS];
  memset(digits, '0', sizeof digits);
  size_t first = sizeof digits;
  if (piece->digits == ANS_DIGITS_DECIMAL) {
    for (; n > 0; n /= 10) digits[--first] = (uint8_t)alphabet[n % 10];
  } else {
    for (; n > 0; n /= 16) digits[--first] = (uint8_t)alphabet[n % 16];
  }

  size_t point = sizeof digits - piece->decimals;
  size_t end = sizeof digits;
  while (end > point + piece->kept && digits[end - 1] == '0') end--;
  for (size_t i = ANS_MIN(first, point - piece->least); i < end; i++) {
    if (i == point) *out++ = piece->point;
    *out++ = digits[i];
  }
  return out;
}

// The eight hexadecimal digits of n, laid out as by ans_eight_digits. Those above 9 are raised, so that adding
// the character 0 gives their letters.
ANS_INLINE uint64_t eight_hex_digits(uint32_t n, ans_digits kind) {
  uint64_t digits = n >> 16 | (uint64_t)(n & 0xFFFF) << 32;
  digits = (digits >> 8 | digits << 16) & 0x00FF00FF00FF00FF;
  digits = (digits >> 4 | digits << 8) & 0x0F0F0F0F0F0F0F0F;
  uint64_t letters = ((digits + 0x0606060606060606) >> 4) & 0x0101010101010101;
  return digits + letters * (kind == ANS_DIGITS_UPPER_HEX ? 'A' - '9' - 1 : 'a' - '9' - 1);
}

// Eight digits at a time, most significant first, and then the decimals move up by one to make room for the point.
uint8_t *ans_write_many_digits(uint8_t *out, uint64_t n, const ans_piece *piece) {
  enum { MAX_GROUPS = (ANS_MAX_DIGITS + 7) / 8 };
  const bool is_decimal = piece->digits == ANS_DIGITS_DECIMAL;
  uint64_t groups[MAX_GROUPS];
  size_t count = 0;
  int least = (int)(piece->least + piece->decimals) + 8;
  do {
    groups[count++] =
        is_decimal ? ans_eight_digits((uint32_t)(n % ANS_EIGHT_DIGITS)) : eight_hex_digits((uint32_t)n, piece->digits);
    n = is_decimal ? n / ANS_EIGHT_DIGITS : n >> 32;
    least -= 8;
  } while (n > 0 || least > 8);

  out = ans_write_last_digits(out, groups[count - 1], (unsigned)ANS_MAX(least, 1));
  for (size_t i = count - 1; i-- > 0; out += 8) ans_store(out, 8, groups[i] + ANS_EIGHT_ZEROS);
  if (piece->decimals == 0) return out;
  if (piece->decimals < 8) return ans_insert_point(out, groups[0], piece);

  // The decimals are written again from the groups. Reading back what was just stored would stall the processor.
  uint8_t *point = out - piece->decimals;
  size_t top = (piece->decimals - 1) / 8;
  unsigned in_top = piece->decimals - 8 * (unsigned)top;
  *point = piece->point;
  ans_store(point + 1, 8, (groups[top] + ANS_EIGHT_ZEROS) >> (64 - 8 * in_top));
  out = point + 1 + in_top;
  for (size_t i = top; i-- > 0; out += 8) ans_store(out, 8, groups[i] + ANS_EIGHT_ZEROS);
  while (out > point + 1 + piece->kept && out[-1] == '0') out--;
  return out == point + 1 ? point : out;
}

// 10^d is 5^d * 2^d, so n is significand * 5^d, shifted. That product is below 2^87, and is kept in two words.
uint64_t ans_float_to_decimal(uint32_t bits, unsigned decimals) {
  static const uint64_t POWERS_OF_5[ANS_MAX_DECIMALS + 1] = {1,
                                                             5,
                                                             25,
                                                             125,
                                                             625,
                                                             3125,
                                                             15625,
                                                             78125,
                                                             390625,
                                                             1953125,
                                                             9765625,
                                                             48828125,
                                                             244140625,
                                                             1220703125,
                                                             6103515625,
                                                             30517578125,
                                                             152587890625,
                                                             762939453125,
                                                             3814697265625,
                                                             19073486328125,
                                                             95367431640625,
                                                             476837158203125,
                                                             2384185791015625,
                                                             11920928955078125,
                                                             59604644775390625,
                                                             298023223876953125,
                                                             1490116119384765625,
                                                             7450580596923828125};
  uint64_t significand = (bits & 0x7FFFFF) | 0x800000;
  uint64_t power = POWERS_OF_5[decimals];
  uint64_t low = significand * power;
  uint64_t high = (significand * (power >> 32) + (significand * (power & UINT32_MAX) >> 32)) >> 32;

  int shift = 150 - (int)((bits >> 23) & 0xFF) - (int)decimals;
  if (shift <= -64 || shift > 87) return 0;
  if (shift <= 0) return low << -shift;
  // Rounding half up adds the highest of the bits that the shift drops.
  uint64_t half = (shift <= 64 ? low >> (shift - 1) : high >> (shift - 65)) & 1;
  return (shift < 64 ? low >> shift | high << (64 - shift) : high >> (shift - 64)) + half;
}
