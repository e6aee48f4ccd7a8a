// "A decision" with all eight lanes in one vector, and all sixteen weights in another. It matches engine.c.

#include "../../base/bits_avx2.h"
#include "decision.h"

#if ANS_HAS_AVX2

// Eight signed numbers of 32 bits, narrowed to 16.
ANS_AVX2 ANS_INLINE __m128i narrow(__m256i x) {
  return _mm_packs_epi32(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1));
}

ANS_AVX2 ANS_INLINE __m128i load_each(int16_t *const at[ANS_ENGINE_LANES]) {
  return _mm_setr_epi16(*at[0], *at[1], *at[2], *at[3], *at[4], *at[5], *at[6], *at[7]);
}

// In the order of the lanes, since two of them may share a slot.
ANS_AVX2 ANS_INLINE void store_each(int16_t *const at[ANS_ENGINE_LANES], __m128i vector) {
  int16_t values[ANS_ENGINE_LANES];
  _mm_storeu_si128((__m128i *)values, vector);
  ANS_UNROLL
  for (int lane = 0; lane < ANS_ENGINE_LANES; lane++) *at[lane] = values[lane];
}

// The bits of a float are its exponent and then its fraction, which is the page's L times 2^7, plus a constant.
ANS_AVX2 ANS_INLINE __m128i stretch(__m128i entries) {
  __m256i wide = _mm256_cvtepi16_epi32(entries);
  __m256 ones = _mm256_cvtepi32_ps(_mm256_add_epi32(_mm256_set1_epi32(32768), wide));
  __m256 zeros = _mm256_cvtepi32_ps(_mm256_sub_epi32(_mm256_set1_epi32(32767), wide));
  return narrow(_mm256_srai_epi32(_mm256_sub_epi32(_mm256_castps_si256(ones), _mm256_castps_si256(zeros)), 14));
}

ANS_AVX2 ANS_INLINE int32_t sum_of_products(__m256i a, __m256i b) {
  __m256i products = _mm256_madd_epi16(a, b);
  __m128i sums = _mm_add_epi32(_mm256_castsi256_si128(products), _mm256_extracti128_si256(products, 1));
  sums = _mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0x4E));
  return _mm_cvtsi128_si32(_mm_add_epi32(sums, _mm_shuffle_epi32(sums, 0xB1)));
}

// `is_one` has all its bits set if the decision was 1. _mm_mulhrs_epi16(a, b) is (a * b + 2^14) >> 15.
ANS_AVX2 ANS_INLINE __m128i updated_entries(__m128i entries, __m128i is_one) {
  __m128i distances = _mm_sub_epi16(_mm_xor_si128(is_one, _mm_set1_epi16(-16384)), _mm_srai_epi16(entries, 1));
  return _mm_add_epi16(entries, _mm_mulhrs_epi16(distances, _mm_set1_epi16(1 << 9)));
}

ANS_AVX2 ANS_INLINE __m128i updated_counters(const ans_engine *engine, __m128i p, __m128i counts, __m128i is_one) {
  __m128i rates =
      _mm_shuffle_epi8(_mm_loadu_si128((const __m128i *)ANS_COUNTER_RATES), _mm_or_si128(counts, _mm_set1_epi16(-256)));
  __m128i distances = _mm_sub_epi16(_mm_xor_si128(is_one, _mm_set1_epi16(-2048)), p);
  __m128i was_right = _mm_xor_si128(_mm_srai_epi16(p, 15), is_one);
  __m128i max_counts = _mm_or_si128(_mm_set1_epi16((short)engine->count_after_miss), _mm_srli_epi16(was_right, 12));
  p = _mm_add_epi16(p, _mm_mulhrs_epi16(distances, _mm_slli_epi16(rates, 7)));
  return _mm_or_si128(_mm_slli_epi16(p, 4), _mm_min_epi16(_mm_add_epi16(counts, _mm_set1_epi16(1)), max_counts));
}

ANS_AVX2 unsigned ans_decide_avx2(ans_engine *engine, unsigned node, unsigned map, unsigned first, unsigned second,
                                  unsigned third) {
  int16_t *counter_at[ANS_ENGINE_LANES];
  int16_t *entry_at[ANS_ENGINE_LANES];
  const unsigned odd_map = map == 3 ? map : 0;
  ANS_UNROLL
  for (unsigned lane = 0; lane < ANS_ENGINE_LANES; lane++) {
    counter_at[lane] = &engine->found[lane]->cells[node];
    int counter = *counter_at[lane];
    entry_at[lane] = &engine->maps[lane % 2 ? odd_map : map][lane][counter & 15][(counter >> 10) + 32];
  }
  __m128i counters = load_each(counter_at);
  __m128i entries = load_each(entry_at);
  __m128i p = _mm_srai_epi16(counters, 4);
  __m128i counts = _mm_and_si128(counters, _mm_set1_epi16(15));
  __m256i inputs = _mm256_inserti128_si256(_mm256_castsi128_si256(_mm_insert_epi16(p, 1024, 0)), stretch(entries), 1);

  __m128i is_confident = _mm_packs_epi16(_mm_cmpgt_epi16(counts, _mm_set1_epi16(2)), _mm_setzero_si128());
  unsigned fourth = (map == 3 ? 256U : 0) + (unsigned)_mm_movemask_epi8(is_confident);
  int16_t *const rows[ANS_WEIGHT_SETS] = {engine->weights[0][first], engine->weights[1][second],
                                          engine->weights[2][third], engine->weights[3][fourth]};
  __m256i weights = ans_load_vector(rows[0]);
  ANS_UNROLL
  for (int set = 1; set < ANS_WEIGHT_SETS; set++) weights = _mm256_adds_epi16(weights, ans_load_vector(rows[set]));
  int32_t gain;
  unsigned y = ans_decode_decision(engine, sum_of_products(inputs, weights), &gain);

  __m128i is_one = _mm_set1_epi16((short)(0 - (int)y));
  store_each(entry_at, updated_entries(entries, is_one));
  store_each(counter_at, updated_counters(engine, p, counts, is_one));
  __m256i changes = _mm256_mulhrs_epi16(inputs, _mm256_set1_epi16((short)gain));
  ANS_UNROLL
  for (int set = 0; set < ANS_WEIGHT_SETS; set++)
    ans_store_vector(rows[set], _mm256_adds_epi16(ans_load_vector(rows[set]), changes));
  return y;
}

#endif
