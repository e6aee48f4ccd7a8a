// Turns eight tokens at a time into numbers. It matches ans_number_of_token.

#include "../../base/bits_avx2.h"
#include "series.h"

#if ANS_HAS_AVX2

ANS_AVX2 size_t ans_read_numbers_avx2(ans_series_reader *reader, uint32_t *numbers, size_t count) {
  const uint8_t *tokens = reader->tokens;
  const bool has_frequent = reader->series->frequent_count > 0;
  const __m256i last_ordinary = _mm256_set1_epi32(255 - (int)reader->series->frequent_count);
  const __m256i group_log = _mm256_set1_epi32((int)reader->series->precision + 1);
  const __m256i one = _mm256_set1_epi32(1);
  ans_bits raw = reader->raw;

  // The last bytes are read from a copy with zeros after it. Many series have few raw bits, or none.
  uint8_t last_bytes[2 * ANS_VECTOR_READ_BYTES] = {0};
  const size_t last_start = raw.size - ANS_MIN(raw.size, ANS_VECTOR_READ_BYTES);
  memcpy(last_bytes, raw.bytes + last_start, raw.size - last_start);

  size_t done = 0;
  for (; done + 8 <= count; done += 8) {
    __m256i eight = ans_widen_bytes(tokens + done);
    __m256i widths = _mm256_subs_epu16(_mm256_srlv_epi32(eight, group_log), one);
    __m256i bases;
    if (has_frequent) {
      widths = _mm256_andnot_si256(_mm256_cmpgt_epi32(eight, last_ordinary), widths);
      bases = _mm256_i32gather_epi32((const int *)reader->bases, eight, 4);
    } else {
      __m256i folded = _mm256_sub_epi32(eight, _mm256_sllv_epi32(widths, group_log));
      __m256i tops =
          _mm256_xor_si256(_mm256_srli_epi32(folded, 1), _mm256_srai_epi32(_mm256_slli_epi32(folded, 31), 31));
      bases = _mm256_sllv_epi32(tops, widths);
    }
    if (ANS_UNLIKELY(!_mm256_testz_si256(widths, _mm256_set1_epi32(~ANS_MAX_VECTOR_WIDTH)))) {
      for (size_t i = done; i < done + 8; i++) numbers[i] = ans_number_of_token(reader, tokens[i], &raw);
      continue;
    }
    size_t at = raw.position / 8;
    const uint8_t *bytes =
        at < last_start ? raw.bytes + at : last_bytes + ANS_MIN(at - last_start, ANS_VECTOR_READ_BYTES);
    ans_store_vector(numbers + done, _mm256_add_epi32(bases, ans_read_eight(bytes, &raw.position, widths)));
  }
  reader->raw = raw;
  return done;
}

#endif
