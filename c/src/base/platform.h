// What the decoder needs from the compiler, and integer helpers that C lacks.

#ifndef ANS_PLATFORM_H
#define ANS_PLATFORM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

// C leaves these two to the compiler. Every current one does what the format's pages assume.
_Static_assert((-3 >> 1) == -2, "shifting a negative number right must round down");
_Static_assert((int32_t)UINT32_MAX == -1, "converting to a signed type must wrap");

#if defined(__GNUC__)
#define ANS_INLINE static inline __attribute__((always_inline, unused))
#define ANS_LIKELY(condition) __builtin_expect(!!(condition), 1)
#define ANS_UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define ANS_UNROLL _Pragma("GCC unroll 8")
// Stops the compiler from reordering a sum across this point. It emits no instruction.
#define ANS_KEEP_ORDER(variable) __asm__("" : "+r"(variable))
#else
#define ANS_INLINE static inline
#define ANS_LIKELY(condition) (condition)
#define ANS_UNLIKELY(condition) (condition)
#define ANS_UNROLL
#define ANS_KEEP_ORDER(variable) (void)(variable)
#endif

// A function marked ANS_AVX2 may use AVX2 and BMI2 whatever the compiler's flags. Call it only if `workspace.avx2`
// is set. Some are written with intrinsics. Others just call an ANS_INLINE function in portable C, so that the
// compiler makes a second copy of it with those instructions.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(ANS_NO_AVX2)
#define ANS_HAS_AVX2 1
#define ANS_AVX2 __attribute__((target("avx2,bmi,bmi2")))
#else
#define ANS_HAS_AVX2 0
#define ANS_AVX2
#endif

#define ANS_MIN(a, b) ((a) < (b) ? (a) : (b))
#define ANS_MAX(a, b) ((a) > (b) ? (a) : (b))

// The format's `log`: the base-2 logarithm, rounded down. x must not be 0.
ANS_INLINE unsigned ans_log2(uint64_t x) {
#if defined(__GNUC__)
  return 63 ^ (unsigned)__builtin_clzll(x);
#else
  unsigned log = 0;
  while (x >>= 1) log++;
  return log;
#endif
}

// The least w for which 2^w >= x.
ANS_INLINE unsigned ans_log2_up(uint64_t x) { return x <= 1 ? 0 : ans_log2(x - 1) + 1; }

// The number of zero bits below the lowest one bit. x must not be 0.
ANS_INLINE unsigned ans_trailing_zeros(uint64_t x) {
#if defined(__GNUC__)
  return (unsigned)__builtin_ctzll(x);
#else
  return ans_log2(x & (0 - x));
#endif
}

// Maps 0, 1, 2, 3, 4 and so on to 0, -1, 1, -2, 2, in two's complement.
ANS_INLINE uint64_t ans_unzigzag(uint64_t z) { return (z >> 1) ^ (0 - (z & 1)); }

// Little-endian numbers of 1 to 8 bytes, at any alignment. With a constant width, each is one instruction.
ANS_INLINE uint64_t ans_load(const uint8_t *bytes, size_t width) {
  uint64_t value = 0;
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  memcpy(&value, bytes, width);
#else
  for (size_t i = 0; i < width; i++) value |= (uint64_t)bytes[i] << (8 * i);
#endif
  return value;
}

ANS_INLINE void ans_store(uint8_t *bytes, size_t width, uint64_t value) {
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  // Compilers put a loop of stores into vectors only if each has a type of its own width.
  uint16_t two = (uint16_t)value;
  uint32_t four = (uint32_t)value;
  if (width == 1) *bytes = (uint8_t)value;
  else if (width == 2) memcpy(bytes, &two, 2);
  else if (width == 4) memcpy(bytes, &four, 4);
  else memcpy(bytes, &value, width);
#else
  for (size_t i = 0; i < width; i++) bytes[i] = (uint8_t)(value >> (8 * i));
#endif
}

// Copies 16 bytes. The two places may overlap, since all are read before any is written.
ANS_INLINE void ans_copy16(uint8_t *to, const uint8_t *from) {
  uint8_t bytes[16];
  memcpy(bytes, from, sizeof bytes);
  memcpy(to, bytes, sizeof bytes);
}

#endif
