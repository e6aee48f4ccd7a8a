#ifndef X_H
#define X_H
#include "../base/workspace.h"
ANS_INLINE void ans_deal_to_lanes(const ans_workspace *work, const uint8_t *symbols, size_t rounds, size_t lanes, uint8_t *out, size_t stretch) {
  (void)work;
  for (size_t lane = 0; lane < lanes; lane++)
    for (size_t round = 0; round < rounds; round++) out[lane * stretch + round] = symbols[round * lanes + lane];
}
ANS_INLINE void ans_map_bytes(const ans_workspace *work, const uint8_t *map, const uint8_t *in, uint8_t *out, size_t count) {
  (void)work;
  for (size_t i = 0; i < count; i++) out[i] = map[in[i]];
}
#endif
