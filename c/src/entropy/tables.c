#include "tables.h"

enum { MAX_SCALED_LEVEL = 4096 };

// "Symbols"
static bool read_symbols(ans_bits *in, ans_table *table, ans_fault *fault) {
  table->count = 0;
  int32_t symbol = -1;
  for (uint32_t runs = ans_read_gamma(in, fault); runs > 0; runs--) {
    symbol += (int32_t)ans_read_gamma(in, fault);
    for (uint32_t run = ans_read_gamma(in, fault); run > 0; run--) {
      if (symbol >= ANS_BYTE_VALUES) return ans_corrupt(fault, "a table has a symbol above 255");
      table->symbols[table->count++].value = (uint16_t)symbol++;
    }
  }
  if (table->count > 1U << table->log) return ans_corrupt(fault, "a table has more symbols than slots");
  return !ans_failed(fault);
}

// "Levels". Each is left in its symbol's `frequency`.
static bool read_levels(ans_bits *in, ans_table *table, int64_t max_level, ans_fault *fault) {
  bool smooth = ans_read_bits(in, 1);
  uint64_t mean = 4;
  int64_t level = 1;
  for (unsigned i = 0; i < table->count; i++) {
    unsigned width = ANS_MAX(ans_log2(mean + 1), 2) - 2;
    uint64_t high = ans_read_unary(in, 4);
    if (high == 4) high += ans_read_gamma(in, fault) - 1;
    uint64_t value = (high << width) + ans_read_bits(in, width);
    level = smooth ? level + (int64_t)ans_unzigzag(value) : (int64_t)value + 1;
    if (level < 1 || level > max_level) return ans_corrupt(fault, "a table has a level that is out of range");
    table->symbols[i].frequency = (uint16_t)level;
    mean += value - mean / 4;
  }
  return !ans_failed(fault);
}

// "Scaling": turns levels into frequencies.
static void scale_levels(ans_table *table) {
  uint32_t weights[ANS_BYTE_VALUES]; // 0 once a symbol has left `shared`.
  uint64_t total = 0;
  for (unsigned i = 0; i < table->count; i++) {
    uint32_t level = table->symbols[i].frequency;
    weights[i] = 2 * level * level - 3 * level + 2;
    total += weights[i];
  }

  uint64_t slots = (uint64_t)1 << table->log;
  for (uint64_t removed = 1; removed > 0;) {
    uint64_t removed_weight = 0;
    removed = 0;
    for (unsigned i = 0; i < table->count; i++) {
      if (weights[i] == 0 || weights[i] * slots >= total) continue;
      removed++;
      removed_weight += weights[i];
      weights[i] = 0;
    }
    slots -= removed;
    total -= removed_weight;
  }

  uint64_t running = total / 2;
  uint64_t start = 0;
  for (unsigned i = 0; i < table->count; i++) {
    table->symbols[i].frequency = 1;
    if (weights[i] == 0) continue;
    running += weights[i] * slots;
    uint64_t end = running / total;
    table->symbols[i].frequency = (uint16_t)(end - start);
    start = end;
  }
}

bool ans_read_table(ans_bits *in, unsigned log, ans_table *table, ans_fault *fault) {
  uint32_t slots = (uint32_t)1 << log;
  table->log = log;
  if (!read_symbols(in, table, fault)) return false;
  if (table->count == 1) {
    table->symbols[0].frequency = (uint16_t)slots;
    return true;
  }

  bool exact = ans_read_bits(in, 1);
  if (!read_levels(in, table, exact ? slots : MAX_SCALED_LEVEL, fault)) return false;
  if (!exact) {
    scale_levels(table);
    return true;
  }
  uint32_t sum = 0;
  for (unsigned i = 0; i < table->count; i++) sum += table->symbols[i].frequency;
  return sum == slots || ans_corrupt(fault, "a table's frequencies do not sum to its number of slots");
}

// "Context map"
unsigned ans_read_context_map(ans_bits *in, uint8_t map[ANS_BYTE_VALUES], ans_fault *fault) {
  unsigned tables = 0;
  for (uint32_t context = 0; context < ANS_BYTE_VALUES;) {
    bool is_new = tables == 0 || ans_read_bits(in, 1);
    unsigned table = is_new ? tables++ : ans_read_bits(in, ans_log2_up(tables));
    if (table >= tables) ans_corrupt(fault, "a context map names a table that does not exist");
    uint32_t run = ans_read_gamma(in, fault);
    if (run > ANS_BYTE_VALUES - context) ans_corrupt(fault, "a context map has more than 256 contexts");
    if (ans_failed(fault)) return 0;
    memset(map + context, (int)table, run);
    context += run;
  }
  return tables;
}
