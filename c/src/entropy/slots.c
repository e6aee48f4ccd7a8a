// See "tANS" and "rANS with fixed accuracy" in docs/format.md. n is the number of slots, and f a frequency.

#include "slots.h"

bool ans_reserve_slots(ans_workspace *work, ans_slots *tables, unsigned count, unsigned log) {
  size_t slots = (size_t)count << log;
  size_t frequencies = (size_t)count * ANS_BYTE_VALUES;
  size_t spare = (size_t)2 << log;
  if (!ans_reserve(work, &work->slots, (slots + frequencies + spare) * sizeof(uint32_t), 0)) return false;
  uint32_t *memory = work->slots.memory;
  *tables = (ans_slots){
      .log = log,
      .slots = memory,
      .frequencies = memory + slots,
      .spare = memory + slots + frequencies,
  };
  return true;
}

// One tANS table that is being built.
typedef struct builder {
  ans_slots tables;
  uint32_t *slots;
  uint32_t n;
  const ans_symbol *symbols;
  unsigned count;
} builder;

// The bits that all the slots of one symbol share.
ANS_INLINE uint32_t symbol_field(const ans_slots *tables, uint32_t symbol) {
  uint32_t next_table = tables->linked_map ? (uint32_t)tables->linked_map[symbol] << tables->log : 0;
  return next_table << ans_tans_base_shift(tables->is_pairs) | symbol << ans_tans_symbol_shift(tables->is_pairs);
}

// The bits of a slot that depend on x, which runs from f to 2f - 1 over the occurrences of a symbol.
ANS_INLINE uint32_t step_field(const ans_slots *tables, uint32_t x) {
  uint32_t width = tables->log - ans_log2(x);
  uint32_t base = (x << width) - ((uint32_t)1 << tables->log);
  return base << ans_tans_base_shift(tables->is_pairs) | width;
}

// The first step of a counting sort is a histogram of the keys. This turns it into each key's first slot.
static void histogram_to_starts(uint32_t *counts, uint32_t n) {
  uint32_t start = 0;
  for (uint32_t key = 0; key < n; key++) {
    uint32_t count = counts[key];
    counts[key] = start;
    start += count;
  }
}

// The key of `linear` is (2j + 1) * n / (2f). This is n / (2f) with 32 bits after the point, rounded up. Its
// error times 2j + 1 stays below 1 / (2f), so the whole part of the product is the exact key.
static uint64_t half_spacing(uint32_t n, uint32_t f) { return (((uint64_t)n << 31) + f - 1) / f; }

// `linear` is a counting sort. A symbol's keys rise with j, so its occurrence j is also its j-th slot.
static void fill_linear(const builder *b) {
  uint32_t *next_slot = memset(b->tables.spare, 0, b->n * sizeof(uint32_t));
  for (unsigned i = 0; i < b->count; i++) {
    uint64_t half = half_spacing(b->n, b->symbols[i].frequency);
    uint64_t key = half;
    for (uint32_t left = b->symbols[i].frequency; left > 0; left--, key += 2 * half) next_slot[key >> 32]++;
  }
  histogram_to_starts(next_slot, b->n);

  for (unsigned i = 0; i < b->count; i++) {
    uint32_t f = b->symbols[i].frequency;
    uint32_t symbol = symbol_field(&b->tables, b->symbols[i].value);
    uint64_t half = half_spacing(b->n, f);
    uint64_t key = half;
    // w changes at most once, where x reaches a power of 2. Until then, `base` rises by 2^w with each x.
    for (uint32_t x = f; x < 2 * f;) {
      uint32_t end = ANS_MIN(2 * f, (uint32_t)2 << ans_log2(x));
      uint32_t slot = symbol | step_field(&b->tables, x);
      uint32_t rise = (b->n >> ans_log2(x)) << ans_tans_base_shift(b->tables.is_pairs);
      for (; x < end; x++, key += 2 * half, slot += rise) b->slots[next_slot[key >> 32]++] = slot;
    }
  }
}

// The other shuffles first make the page's `range`, in which each slot holds an index into `symbols`.

// The fraction (2j + odd) / (2f), with 31 bits after the point. Two such fractions that differ do so by at least
// 2^-31, so rounding down keeps their order.
static uint32_t fraction_key(uint32_t j, uint32_t odd, uint32_t f) {
  return (uint32_t)(((uint64_t)(2 * j + odd) << 30) / f);
}

// `precise` (odd = 1) and `simple` (odd = 0): a counting sort by the top r bits of the key. That leaves few
// slots out of order, and an insertion sort by the whole key finishes the job.
static void shuffle_by_fraction(const builder *b, uint32_t odd) {
  unsigned shift = 31 - b->tables.log;
  uint32_t *next_slot = memset(b->tables.spare, 0, b->n * sizeof(uint32_t));
  uint32_t *keys = b->tables.spare + b->n;
  for (unsigned i = 0; i < b->count; i++)
    for (uint32_t j = 0, f = b->symbols[i].frequency; j < f; j++) next_slot[fraction_key(j, odd, f) >> shift]++;
  histogram_to_starts(next_slot, b->n);
  for (unsigned i = 0; i < b->count; i++) {
    for (uint32_t j = 0, f = b->symbols[i].frequency; j < f; j++) {
      uint32_t key = fraction_key(j, odd, f);
      uint32_t slot = next_slot[key >> shift]++;
      keys[slot] = key;
      b->slots[slot] = i;
    }
  }
  for (uint32_t sorted = 1; sorted < b->n; sorted++) {
    uint32_t key = keys[sorted];
    uint32_t index = b->slots[sorted];
    uint32_t slot = sorted;
    for (; slot > 0 && keys[slot - 1] > key; slot--) {
      keys[slot] = keys[slot - 1];
      b->slots[slot] = b->slots[slot - 1];
    }
    keys[slot] = key;
    b->slots[slot] = index;
  }
}

// `step`, and with a step of 1, `none`.
static void shuffle_by_step(const builder *b, uint32_t step) {
  uint32_t slot = 0;
  for (unsigned i = 0; i < b->count; i++)
    for (uint32_t j = 0; j < b->symbols[i].frequency; j++, slot = (slot + step) & (b->n - 1)) b->slots[slot] = i;
}

static void shuffle_randomly(const builder *b) {
  shuffle_by_step(b, 1);
  uint32_t x = 0x9E3779B9;
  for (uint32_t i = b->n - 1; i >= 1; i--) {
    x ^= x << 13;
    x ^= x >> 17;
    x ^= x << 5;
    uint32_t other = x % (i + 1);
    uint32_t index = b->slots[i];
    b->slots[i] = b->slots[other];
    b->slots[other] = index;
  }
}

static void range_to_slots(const builder *b) {
  uint32_t *next_x = b->tables.spare;
  for (unsigned i = 0; i < b->count; i++) next_x[i] = b->symbols[i].frequency;
  for (uint32_t slot = 0; slot < b->n; slot++) {
    uint32_t i = b->slots[slot];
    b->slots[slot] = symbol_field(&b->tables, b->symbols[i].value) | step_field(&b->tables, next_x[i]++);
  }
}

static void fill_tans(const builder *b, ans_shuffle shuffle) {
  switch (shuffle) {
    case ANS_SHUFFLE_LINEAR: fill_linear(b); return;
    case ANS_SHUFFLE_PRECISE: shuffle_by_fraction(b, 1); break;
    case ANS_SHUFFLE_SIMPLE: shuffle_by_fraction(b, 0); break;
    case ANS_SHUFFLE_STEP: shuffle_by_step(b, b->n / 2 + b->n / 8 + 3); break;
    case ANS_SHUFFLE_RANDOM: shuffle_randomly(b); break;
    case ANS_SHUFFLE_NONE: shuffle_by_step(b, 1); break;
  }
  range_to_slots(b);
}

static void fill_rans(const builder *b, uint32_t *frequencies) {
  uint32_t *slot = b->slots;
  for (unsigned i = 0; i < b->count; i++) {
    uint32_t f = b->symbols[i].frequency;
    uint32_t first = b->symbols[i].value;
    frequencies[first] = f;
    if (b->tables.log <= ANS_MAX_PACKED_LOG) first |= (f - 1) << ANS_FREQUENCY_SHIFT;
    for (uint32_t offset = 0; offset < f; offset++) *slot++ = first | offset << ANS_OFFSET_SHIFT;
  }
}

void ans_fill_slots(const ans_slots *tables, unsigned index, ans_codec codec, const ans_symbol *symbols,
                    unsigned count) {
  builder b = {*tables, tables->slots + ((size_t)index << tables->log), (uint32_t)1 << tables->log, symbols, count};
  if (codec.coder == ANS_TANS) fill_tans(&b, codec.shuffle);
  else fill_rans(&b, tables->frequencies + (size_t)index * ANS_BYTE_VALUES);
}
