// Turns eight contexts into the probability of a decision, and learns from it.
// See "The engine" in docs/format/mixing.md.

#ifndef ANS_ENGINE_H
#define ANS_ENGINE_H

#include "steps.h"
#include "tree.h"

enum {
  ANS_ENGINE_LANES = 8,
  ANS_ENGINE_INPUTS = 2 * ANS_ENGINE_LANES,
  ANS_NODES = 16, // A slot has the counters 1 to 15.
  ANS_COUNTS = 16,
  ANS_MAPS = 4,
  ANS_MAP_BUCKETS = 64,
  ANS_WEIGHT_SETS = 4,
  ANS_WEIGHT_ROWS = 512,
  ANS_MAX_LOGIT = 4095
};

// Cell 0 is the slot's check. Each other is a counter: 16 * p + count, where p is from -2048 to 2047.
typedef struct ans_counter_slot {
  int16_t cells[ANS_NODES];
} ans_counter_slot;

typedef struct ans_engine {
  int16_t weights[ANS_WEIGHT_SETS][ANS_WEIGHT_ROWS][ANS_ENGINE_INPUTS];
  int16_t maps[ANS_MAPS][ANS_ENGINE_LANES][ANS_COUNTS][ANS_MAP_BUCKETS]; // The page's q is bucket q + 32.
  uint16_t squash[2 * ANS_MAX_LOGIT + 1];                                // That of d is at d + 4095.

  uint32_t contexts[ANS_ENGINE_LANES]; // The model sets these.
  ans_counter_slot *found[ANS_ENGINE_LANES];
  ans_counter_slot *slots;
  uint32_t slot_count;
  int32_t rate;
  int32_t count_after_miss;
  int32_t boost;
  ans_steps steps;
  bool avx2;
} ans_engine;

// Allocates an engine in scratch memory, with enough slots to start for any length up to `max_length`.
ans_engine *ans_create_engine(ans_workspace *work, const ans_steps *steps, size_t max_length);

// Forgets all that was learnt. The steps run on.
void ans_start_engine(ans_engine *engine, size_t length, unsigned learning);

// The page's `find`, `decide` and `symbol`.
void ans_find_slots(ans_engine *engine, uint32_t salt);
unsigned ans_decide(ans_engine *engine, unsigned node, unsigned map, unsigned first, unsigned second, unsigned third);
unsigned ans_decide_symbol(ans_engine *engine, const ans_tree *tree, int hint, unsigned first, unsigned third);

// The page's `join`.
ANS_INLINE uint32_t ans_join(uint32_t a, uint32_t b) {
  uint32_t t = a * 0x9E3779B1U;
  return (t << 15) + (t >> 17) + b;
}

ANS_INLINE int64_t ans_clamp(int64_t x, int64_t limit) { return ANS_MAX(-limit, ANS_MIN(x, limit)); }

ANS_INLINE int16_t ans_saturate(int32_t x) { return (int16_t)ANS_MAX(INT16_MIN, ANS_MIN(x, INT16_MAX)); }

#endif
