#include "engine.h"

#include "decision.h"

enum { FIRST_SET_WEIGHT = 1800 };

static uint32_t slot_count_for(size_t length) {
  return 2 * (uint32_t)ANS_MIN(ANS_MIN(8 * length, length / 2 + (1 << 16)), 1 << 20);
}

ans_engine *ans_create_engine(ans_workspace *work, const ans_steps *steps, size_t max_length) {
  ans_engine *engine = ans_scratch(work, sizeof *engine);
  ans_counter_slot *slots = engine ? ans_scratch(work, slot_count_for(max_length) * sizeof *slots) : NULL;
  if (!slots) return NULL;
  engine->slots = slots;
  engine->steps = *steps;
  engine->avx2 = work->avx2;

  const uint64_t one = (uint64_t)1 << 32;
  uint64_t odds = one;
  for (int d = 0; d <= ANS_MAX_LOGIT; d++) {
    uint64_t ones = ANS_STEP_SLOTS * one / (one + odds);
    engine->squash[ANS_MAX_LOGIT + d] = (uint16_t)ones;
    engine->squash[ANS_MAX_LOGIT - d] = (uint16_t)(ANS_STEP_SLOTS - ones);
    odds = odds * 4283353945U >> 32;
  }
  return engine;
}

void ans_start_engine(ans_engine *engine, size_t length, unsigned learning) {
  engine->slot_count = slot_count_for(length);
  memset(engine->slots, 0, engine->slot_count * sizeof *engine->slots);

  for (int count = 0; count < ANS_COUNTS; count++)
    for (int q = -32; q < 32; q++) engine->maps[0][0][count][q + 32] = (int16_t)(count == 0 ? 0 : 1024 * q + 512);
  for (int i = 1; i < ANS_MAPS * ANS_ENGINE_LANES; i++)
    memcpy(engine->maps[i / ANS_ENGINE_LANES][i % ANS_ENGINE_LANES], engine->maps[0][0], sizeof engine->maps[0][0]);

  memset(engine->weights, 0, sizeof engine->weights);
  for (int row = 0; row < ANS_WEIGHT_ROWS; row++)
    for (int j = 0; j < ANS_ENGINE_INPUTS; j++) engine->weights[0][row][j] = FIRST_SET_WEIGHT;

  engine->rate = (int32_t)(learning & 15);
  engine->count_after_miss = (int32_t)(learning >> 4);
  engine->boost = 3 * engine->rate << ANS_BOOST_SHIFT;
}

static int32_t count_of(int16_t counter) { return counter & (ANS_COUNTS - 1); }

// "Finding slots"
void ans_find_slots(ans_engine *engine, uint32_t salt) {
  int16_t checks[ANS_ENGINE_LANES];
  unsigned new_lanes = 0;
  for (uint32_t lane = 0; lane < ANS_ENGINE_LANES; lane++) {
    uint32_t hash = (engine->contexts[lane] + lane * 0x3D4D51CBU + salt * 0x2545F491U) * 0x9E3779B1U;
    hash = (hash ^ hash >> 15) * 0x85EBCA6BU;
    size_t index = (size_t)((uint64_t)hash * engine->slot_count >> 32);
    ans_counter_slot *a = &engine->slots[index];
    ans_counter_slot *b = &engine->slots[index ^ 1];
    checks[lane] = (int16_t)hash;
    // No branch depends on a slot, so the eight cache misses overlap.
    unsigned in_a = a->cells[0] == checks[lane];
    unsigned in_b = b->cells[0] == checks[lane];
    unsigned b_is_less_used = count_of(b->cells[1]) < count_of(a->cells[1]);
    engine->found[lane] = &engine->slots[index ^ (~in_a & (in_b | b_is_less_used))];
    new_lanes |= ((in_a | in_b) ^ 1) << lane;
  }
  for (; new_lanes != 0; new_lanes &= new_lanes - 1) {
    unsigned lane = ans_trailing_zeros(new_lanes);
    *engine->found[lane] = (ans_counter_slot){{checks[lane]}};
  }
}

// The page's L: the base-2 logarithm with 16 bits after the point, along straight lines between powers of 2.
static int32_t rough_log(int32_t x) {
  int32_t log = (int32_t)ans_log2((uint32_t)x);
  return (log << 16) + (x << (16 - log));
}

static int32_t stretch(int32_t entry) { return (rough_log(32768 + entry) - rough_log(32767 - entry)) >> 7; }

static int16_t updated_counter(const ans_engine *engine, int16_t counter, unsigned y) {
  int32_t p = counter >> 4;
  int32_t count = count_of(counter);
  int32_t max_count = (p >= 0) == y ? ANS_COUNTS - 1 : engine->count_after_miss;
  p += (((y ? 2047 : -2048) - p) * ANS_COUNTER_RATES[count] + 128) >> 8;
  return (int16_t)(ANS_COUNTS * p + ANS_MIN(count + 1, max_count));
}

// "A decision"
static unsigned decide_plainly(ans_engine *engine, unsigned node, unsigned map, unsigned first, unsigned second,
                               unsigned third) {
  int16_t counters[ANS_ENGINE_LANES];
  int16_t *entries[ANS_ENGINE_LANES];
  int32_t inputs[ANS_ENGINE_INPUTS];
  unsigned fourth = map == 3 ? 256 : 0;
  for (unsigned lane = 0; lane < ANS_ENGINE_LANES; lane++) {
    counters[lane] = engine->found[lane]->cells[node];
    int32_t p = counters[lane] >> 4;
    int32_t count = count_of(counters[lane]);
    entries[lane] = &engine->maps[lane % 2 == 0 || map == 3 ? map : 0][lane][count][(p >> 6) + 32];
    inputs[lane] = lane == 0 ? 1024 : p;
    inputs[ANS_ENGINE_LANES + lane] = stretch(*entries[lane]);
    fourth += (unsigned)(count > 2) << lane;
  }

  // An input is at most 2^11 in the first half and 5,200 in the second, so the sum fits in 32 bits.
  int16_t *const rows[ANS_WEIGHT_SETS] = {engine->weights[0][first], engine->weights[1][second],
                                          engine->weights[2][third], engine->weights[3][fourth]};
  int32_t sum = 0;
  for (int j = 0; j < ANS_ENGINE_INPUTS; j++)
    sum += inputs[j] * ans_saturate(ans_saturate(ans_saturate(rows[0][j] + rows[1][j]) + rows[2][j]) + rows[3][j]);
  int32_t gain;
  unsigned y = ans_decode_decision(engine, sum, &gain);

  for (unsigned lane = 0; lane < ANS_ENGINE_LANES; lane++) {
    int32_t entry = *entries[lane];
    *entries[lane] = (int16_t)(entry + (((y ? 16383 : -16384) - (entry >> 1) + 32) >> 6));
    engine->found[lane]->cells[node] = updated_counter(engine, counters[lane], y);
  }
  for (int set = 0; gain != 0 && set < ANS_WEIGHT_SETS; set++)
    for (int j = 0; j < ANS_ENGINE_INPUTS; j++)
      rows[set][j] = ans_saturate(rows[set][j] + ((inputs[j] * gain + 16384) >> 15));
  return y;
}

unsigned ans_decide(ans_engine *engine, unsigned node, unsigned map, unsigned first, unsigned second, unsigned third) {
#if ANS_HAS_AVX2
  if (engine->avx2) return ans_decide_avx2(engine, node, map, first, second, third);
#endif
  return decide_plainly(engine, node, map, first, second, third);
}

// "A symbol"
unsigned ans_decide_symbol(ans_engine *engine, const ans_tree *tree, int hint, unsigned first, unsigned third) {
  unsigned place = tree->top;
  unsigned node = ANS_NODES;
  while (place < ANS_LEAF) {
    if (node >= ANS_NODES) {
      ans_find_slots(engine, place);
      node = 1;
    }
    unsigned has_hint = hint >= 0;
    unsigned side = hint >= (int)place;
    unsigned y = ans_decide(engine, node, has_hint + side, first + has_hint, place, third);
    if (y != side) hint = -1;
    node = 2 * node + y;
    place = tree->sides[place][y];
  }
  return place - ANS_LEAF;
}
