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

// 10^d is 5^d * 2^d, so n is significand * 5^d, shifted. That product is below 2^87, and is kept in two words.
uint64_t ans_float_to_decimal(uint32_t bits, unsigned decimals) {
  static const uint64_t POWERS_OF_5[ANS_MAX_DECIMALS + 1] = {
      1, 5, 25, 125, 625, 3125, 15625, 78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125,
      6103515625, 30517578125, 152587890625, 762939453125, 3814697265625, 19073486328125, 95367431640625,
      476837158203125, 2384185791015625, 11920928955078125, 59604644775390625, 298023223876953125,
      1490116119384765625, 7450580596923828125};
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
