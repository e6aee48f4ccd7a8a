// Reads eight numbers of different widths at once, with AVX2.

#ifndef ANS_BITS_AVX2_H
#define ANS_BITS_AVX2_H

#include "platform.h"

#if ANS_HAS_AVX2
#include <immintrin.h>

// With widths up to 15 and a start within the first byte, the eight numbers lie within 16 bytes.
enum { ANS_MAX_VECTOR_WIDTH = 15, ANS_VECTOR_READ_BYTES = 16 };

ANS_AVX2 ANS_INLINE __m256i ans_load_vector(const void *memory) { return _mm256_loadu_si256((const __m256i *)memory); }

ANS_AVX2 ANS_INLINE void ans_store_vector(void *memory, __m256i vector) {
  _mm256_storeu_si256((__m256i *)memory, vector);
}

// Eight bytes, each widened to 32 bits.
ANS_AVX2 ANS_INLINE __m256i ans_widen_bytes(const uint8_t *bytes) {
  return _mm256_cvtepu8_epi32(_mm_loadl_epi64((const __m128i *)bytes));
}

// The same as bits(widths[0]) to bits(widths[7]) in turn. `bytes` points at the byte that holds bit `*position`.
ANS_AVX2 ANS_INLINE __m256i ans_read_eight(const uint8_t *bytes, size_t *position, __m256i widths) {
  // Running sums of the widths give the end of each number: first within each half of the vector, then across.
  const __m256i second_to_last_two = _mm256_setr_epi32(-1, -1, 0x07060504, 0x07060504, -1, -1, 0x07060504, 0x07060504);
  __m256i ends = _mm256_add_epi32(widths, _mm256_slli_epi64(widths, 32));
  ends = _mm256_add_epi32(ends, _mm256_shuffle_epi8(ends, second_to_last_two));
  __m256i half_totals = _mm256_shuffle_epi32(ends, 0xFF);
  __m128i low_total = _mm256_castsi256_si128(half_totals);
  __m128i total = _mm_add_epi32(low_total, _mm256_extracti128_si256(half_totals, 1));
  __m256i starts = _mm256_add_epi32(_mm256_sub_epi32(ends, widths), _mm256_set1_epi32((int)(*position % 8)));
  starts = _mm256_add_epi32(starts, _mm256_inserti128_si256(_mm256_setzero_si256(), low_total, 1));
  *position += (uint32_t)_mm_cvtsi128_si32(total);

  // Each lane takes the four bytes from its start. An index past 15 wraps around, but those bits are masked off.
  const __m256i spread_low_byte =
      _mm256_setr_epi32(0, 0x04040404, 0x08080808, 0x0C0C0C0C, 0, 0x04040404, 0x08080808, 0x0C0C0C0C);
  __m256i indices = _mm256_shuffle_epi8(_mm256_srli_epi32(starts, 3), spread_low_byte);
  indices = _mm256_add_epi32(indices, _mm256_set1_epi32(0x03020100));
  __m256i words = _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)bytes)), indices);
  words = _mm256_srlv_epi32(words, _mm256_and_si256(starts, _mm256_set1_epi32(7)));
  return _mm256_andnot_si256(_mm256_sllv_epi32(_mm256_set1_epi32(-1), widths), words);
}

#endif
#endif
