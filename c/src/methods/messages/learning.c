#include "learning.h"

enum { NUMBER_SYMBOLS = 112, MAX_TOTAL = 8192, COUNT_PER_STEP = 4 };

unsigned ans_symbols_in_table(unsigned index) {
  static const uint16_t SYMBOLS[ANS_GROUPS] = {ANS_TOKENS, ANS_TOKENS, NUMBER_SYMBOLS, NUMBER_SYMBOLS, 256};
  return SYMBOLS[index / ANS_GROUP_TABLES];
}

// `parent` is NULL for a predefined table.
static void build(ans_learning_table *table, const ans_learning_table *parent, unsigned symbols) {
  const uint64_t n = ANS_MESSAGE_SLOTS;
  uint64_t trust = parent ? 4 : 0;
  for (unsigned s = 0; parent && s < symbols; s++) trust += table->counts[s] > 0 ? 6 : 0;

  uint64_t below = 0;
  table->starts[0] = 0;
  for (unsigned s = 1; s <= symbols; s++) {
    below += table->counts[s - 1];
    uint64_t share = n * below + (parent ? trust * parent->starts[s] : 0);
    table->starts[s] = (uint16_t)(s + share * (n - symbols) / ((table->total + trust) * n));
  }

  table->fresh = 0;
  while (table->total > MAX_TOTAL) {
    table->total = 0;
    for (unsigned s = 0; s < symbols; s++) table->total += table->counts[s] /= 2;
  }
}

static uint32_t predefined_count(unsigned group, unsigned s) {
  if (group == ANS_CONTENT_SOURCE) return 1;
  if (group == ANS_DISTANCE) return s < 64 ? 1 : 8;
  if (group == ANS_LENGTH) return 1 + 256 / (s + 4);
  if (s >= 256) return 64;
  if (s >= 59 && s <= 96) return 12;
  if (s >= 32 && s <= 126) return 32;
  return s == 9 || s == 10 ? 16 : 1;
}

void ans_build_predefined_tables(ans_learning_table predefined[ANS_GROUPS]) {
  for (unsigned group = 0; group < ANS_GROUPS; group++) {
    ans_learning_table *table = &predefined[group];
    unsigned symbols = ans_symbols_in_table(group * ANS_GROUP_TABLES);
    table->total = 0;
    for (unsigned s = 0; s < symbols; s++) table->total += table->counts[s] = predefined_count(group, s);
    build(table, NULL, symbols);
  }
}

ans_learning_table *ans_own_table(ans_workspace *work, ans_table_set *set, unsigned index) {
  if (!set->own_memory[index]) set->own_memory[index] = ans_allocate(work, sizeof(ans_learning_table));
  ans_learning_table *own = set->own_memory[index];
  if (!own || set->tables[index] == own) return own;
  if (set->tables[index]) *own = *set->tables[index];
  else memset(own, 0, sizeof *own);
  set->tables[index] = own;
  return own;
}

static unsigned first_of_group(unsigned index) { return index - index % ANS_GROUP_TABLES; }

void ans_build_table(ans_table_set *set, unsigned index) {
  const ans_learning_table *parent = index == first_of_group(index) ? &set->predefined[index / ANS_GROUP_TABLES]
                                                                    : ans_table_for_step(set, first_of_group(index));
  build(set->own_memory[index], parent, ans_symbols_in_table(index));
}

static bool count_step(ans_workspace *work, ans_table_set *set, unsigned index, unsigned symbol) {
  ans_learning_table *table = ans_own_table(work, set, index);
  if (!table) return false;
  table->counts[symbol] += COUNT_PER_STEP;
  table->total += COUNT_PER_STEP;
  table->fresh += COUNT_PER_STEP;
  return true;
}

static void build_if_due(ans_table_set *set, unsigned index) {
  if (16 * set->tables[index]->fresh > set->tables[index]->total) ans_build_table(set, index);
}

// "Learning". Only a table that a step has just counted in can have become due.
bool ans_learn(ans_workspace *work, ans_table_set *set, const ans_step_record *steps, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (!count_step(work, set, steps[i].table, steps[i].symbol) ||
        !count_step(work, set, first_of_group(steps[i].table), steps[i].symbol))
      return false;
  for (size_t i = 0; i < count; i++) build_if_due(set, first_of_group(steps[i].table));
  for (size_t i = 0; i < count; i++) build_if_due(set, steps[i].table);
  return true;
}

void ans_free_table_set(ans_workspace *work, ans_table_set *set) {
  for (size_t i = 0; i < ANS_MESSAGE_TABLES; i++) ans_release(work, set->own_memory[i]);
}
