// The plain code does IEEE 754 arithmetic with integers, so no compiler flag or processor setting can change its
// result. The fast path uses the processor's floats, but only where they are known to give the same bits.

#include "scaling.h"

#include <float.h>

// The positive number significand * 2^exponent. If bits were dropped to make it fit, its lowest bit is set. That
// bit lies well below the last that rounding keeps, where all that matters is whether anything is there.
typedef struct unrounded {
  uint64_t significand;
  int exponent;
} unrounded;

typedef struct float_format {
  int fraction_bits;
  int least_exponent; // That of the smallest subnormal number.
  uint64_t infinity;
} float_format;

static const float_format BINARY64 = {52, -1074, 0x7FF0000000000000};
static const float_format BINARY32 = {23, -149, 0x7F800000};

// Shifts the significand, which must not be 0, up until its highest bit is bit `top`.
static unrounded normalise(unrounded x, unsigned top) {
  unsigned shift = top - ans_log2(x.significand);
  return (unrounded){x.significand << shift, x.exponent - (int)shift};
}

static unrounded unpack_binary64(uint64_t bits) {
  uint64_t implicit_one = (uint64_t)1 << BINARY64.fraction_bits;
  int biased = (int)(bits >> BINARY64.fraction_bits);
  if (biased == 0) return (unrounded){bits, BINARY64.least_exponent};
  return (unrounded){implicit_one + bits % implicit_one, BINARY64.least_exponent + biased - 1};
}

// Rounds to nearest, with ties to even, and returns the bits of the float.
static uint64_t round_to(const float_format *format, unrounded x) {
  if (x.significand == 0) return 0;
  x = normalise(x, 62);
  int exponent = ANS_MAX(x.exponent + 62 - format->fraction_bits, format->least_exponent);
  int dropped = exponent - x.exponent;
  if (dropped > 63) return 0;
  uint64_t half = (uint64_t)1 << (dropped - 1);
  uint64_t kept = x.significand >> dropped;
  kept += (x.significand & (2 * half - 1)) + (kept & 1) > half;
  // The implicit one of a normal number, and any carry from rounding, add to the exponent's field.
  uint64_t field = (uint64_t)(exponent - format->least_exponent);
  if (field >= format->infinity >> format->fraction_bits) return format->infinity;
  return ANS_MIN((field << format->fraction_bits) + kept, format->infinity);
}

// The scale's significand has 53 bits, and `magnitude` is 1 to 2^31.
static unrounded multiply(uint32_t magnitude, unrounded scale) {
  enum { DROPPED = 22 };
  unrounded x = normalise((unrounded){magnitude, 0}, 31);
  uint64_t low = x.significand * (scale.significand % (1 << DROPPED));
  uint64_t high = x.significand * (scale.significand >> DROPPED) + (low >> DROPPED);
  return (unrounded){high | (low % (1 << DROPPED) != 0), x.exponent + scale.exponent + DROPPED};
}

// Long division. A remainder is below 2^53, so each step has room for 10 more bits.
static unrounded divide(uint32_t magnitude, unrounded scale) {
  enum { STEPS = 6, STEP_BITS = 10 };
  unrounded x = normalise((unrounded){magnitude, 0}, 52);
  uint64_t quotient = 0;
  uint64_t remainder = x.significand;
  for (int step = 0; step < STEPS; step++) {
    remainder <<= STEP_BITS;
    quotient = (quotient << STEP_BITS) + remainder / scale.significand;
    remainder %= scale.significand;
  }
  return (unrounded){quotient | (remainder != 0), x.exponent - scale.exponent - STEPS * STEP_BITS};
}

// A float's word is the bits m of its magnitude, or -m - 1 if it is negative. Rounding is the same on both sides
// of zero, so both paths work on the magnitude.
static uint32_t magnitude_of(uint32_t value) { return (int32_t)value < 0 ? 0 - value : value; }

static uint64_t word_of(uint64_t magnitude_bits, uint32_t value) {
  return magnitude_bits ^ (0 - (uint64_t)(value >> 31));
}

void ans_scale_with_integers(const ans_field *field, const uint32_t *values, uint64_t *words, size_t count) {
  unrounded scale = normalise(unpack_binary64(field->scale_bits), 52);
  for (size_t i = 0; i < count; i++) {
    uint32_t magnitude = magnitude_of(values[i]);
    uint64_t bits = 0;
    if (magnitude > 0)
      bits =
          round_to(&BINARY64, field->mode == ANS_MODE_QUOTIENT ? divide(magnitude, scale) : multiply(magnitude, scale));
    if (field->width == 4) bits = round_to(&BINARY32, unpack_binary64(bits));
    words[i] = word_of(bits, values[i]);
  }
}

_Static_assert(sizeof(double) == sizeof(uint64_t) && sizeof(float) == sizeof(uint32_t), "floats must be IEEE 754");

static double double_of(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

static uint64_t bits_of_double(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

static uint32_t bits_of_float(float x) {
  uint32_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

// The scale is volatile so that it is read afresh each time. Otherwise -ffast-math would let the compiler take
// its reciprocal once, and multiply by that.
ANS_INLINE uint64_t scale_one(uint32_t magnitude, const volatile double *scale, ans_mode mode, size_t width) {
  double result = mode == ANS_MODE_QUOTIENT ? (double)magnitude / *scale : (double)magnitude * *scale;
  return width == 4 ? bits_of_float((float)result) : bits_of_double(result);
}

bool ans_hardware_floats_are_exact(void) {
  // The x87 unit rounds first to a wider format, and rounding twice may give another result.
#if defined(FLT_EVAL_METHOD) && FLT_EVAL_METHOD == 0
  // The program may have chosen another way to round, or to treat subnormal numbers as 0, as -ffast-math does.
  volatile double ten = 10;
  volatile double three = 3;
  volatile double least_binary64 = double_of(1);
  volatile double least_binary32 = double_of(0x36A0000000000000);
  return scale_one(1, &ten, ANS_MODE_QUOTIENT, 8) == 0x3FB999999999999A &&   // It rounds up,
         scale_one(1, &three, ANS_MODE_QUOTIENT, 8) == 0x3FD5555555555555 && // and this one down.
         scale_one(3, &least_binary64, ANS_MODE_PRODUCT, 8) == 3 &&
         scale_one(3, &least_binary32, ANS_MODE_PRODUCT, 4) == 3;
#else
  return false;
#endif
}

void ans_scale_with_hardware(const ans_field *field, const uint32_t *values, uint64_t *words, size_t count) {
  const volatile double scale = double_of(field->scale_bits);
  const ans_mode mode = field->mode;
  const size_t width = field->width;
  for (size_t i = 0; i < count; i++)
    words[i] = word_of(scale_one(magnitude_of(values[i]), &scale, mode, width), values[i]);
}
