#include "blocks_avx2.h"

#include "../base/bits_avx2.h"

#if ANS_HAS_AVX2

// Looks up the bytes below 128 in eight rows of 16, and gives 0 for the others. A shuffle gives 0 for a negative
// index, so a byte in row r picks up rows 0 to r. Each is stored as its change from the row before.
ANS_AVX2 ANS_INLINE __m256i look_up_half(const __m256i changes[8], __m256i bytes) {
  __m256i result = _mm256_setzero_si256();
  ANS_UNROLL
  for (int row = 0; row < 8; row++) {
    result = _mm256_xor_si256(result, _mm256_shuffle_epi8(changes[row], bytes));
    bytes = _mm256_subs_epi8(bytes, _mm256_set1_epi8(16));
  }
  return result;
}

ANS_AVX2 size_t ans_look_up_bytes_avx2(const uint8_t map[256], const uint8_t *in, uint8_t *out, size_t count) {
  __m256i changes[16];
  __m256i before = _mm256_setzero_si256();
  for (size_t row = 0; row < 16; row++) {
    __m256i entries = _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)(map + 16 * row)));
    changes[row] = row == 8 ? entries : _mm256_xor_si256(entries, before);
    before = entries;
  }
  size_t done = 0;
  for (; done + 32 <= count; done += 32) {
    __m256i bytes = ans_load_vector(in + done);
    __m256i result = look_up_half(changes, bytes);
    if (_mm256_movemask_epi8(bytes))
      result = _mm256_or_si256(result, look_up_half(changes + 8, _mm256_xor_si256(bytes, _mm256_set1_epi8(-128))));
    ans_store_vector(out + done, result);
  }
  return done;
}

// One bit for each of 32 pairs.
ANS_AVX2 ANS_INLINE uint64_t find_markers(const uint8_t *pairs, __m256i markers) {
  __m256i found = _mm256_packs_epi16(_mm256_cmpeq_epi16(ans_load_vector(pairs), markers),
                                     _mm256_cmpeq_epi16(ans_load_vector(pairs + 32), markers));
  return (uint32_t)_mm256_movemask_epi8(_mm256_permute4x64_epi64(found, 0xD8));
}

// The places of the markers are listed first, four at a time whether or not there are that many. That spares most
// of the branches, which could not be predicted.
ANS_AVX2 size_t ans_replace_markers_avx2(uint8_t *pairs, size_t count, uint16_t marker, ans_reader *escaped) {
  enum { GROUP = 64, MOST = 4096 };
  const __m256i markers = _mm256_set1_epi16((short)marker);
  uint16_t places[MOST + 4];
  size_t found = 0;
  size_t done = 0;
  for (; done + GROUP <= ANS_MIN(count, MOST); done += GROUP) {
    uint64_t mask = find_markers(pairs + 2 * done, markers) | find_markers(pairs + 2 * done + GROUP, markers) << 32;
    uint16_t *next = places + found;
    found += (size_t)__builtin_popcountll(mask);
    do {
      ANS_UNROLL
      for (int i = 0; i < 4; i++, mask &= mask - 1) *next++ = (uint16_t)(done + _tzcnt_u64(mask));
    } while (mask != 0);
  }
  const uint8_t *replacements = ans_read_bytes(escaped, 2 * found);
  for (size_t i = 0; replacements && i < found; i++) memcpy(pairs + 2 * (size_t)places[i], replacements + 2 * i, 2);
  return done;
}

#endif
