// AVX2 forms of the passes before and after a payload. Each does whole vectors, and returns how many items it did.

#ifndef ANS_BLOCKS_AVX2_H
#define ANS_BLOCKS_AVX2_H

#include "../base/bytes.h"

// Sets out[i] to map[in[i]]. `out` may be `in`.
size_t ans_look_up_bytes_avx2(const uint8_t map[256], const uint8_t *in, uint8_t *out, size_t count);

// Replaces each pair that equals `marker` with the next of `escaped`.
size_t ans_replace_markers_avx2(uint8_t *pairs, size_t count, uint16_t marker, ans_reader *escaped);

#endif
