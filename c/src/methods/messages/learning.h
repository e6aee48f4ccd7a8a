// The tables of a history, which learn from its messages. See "Tables" in docs/format/history.md.

#ifndef ANS_LEARNING_H
#define ANS_LEARNING_H

#include "../../base/workspace.h"

// Table (group, context) has the index 256 * group + context.
enum { ANS_AFTER_LITERAL, ANS_OTHER_TOKEN, ANS_LENGTH, ANS_DISTANCE, ANS_CONTENT_SOURCE, ANS_GROUPS };

enum {
  ANS_GROUP_TABLES = 256,
  ANS_MESSAGE_TABLES = ANS_GROUPS * ANS_GROUP_TABLES,
  ANS_TOKENS = 262, // No group has more symbols.
  ANS_MESSAGE_LOG = 15,
  ANS_MESSAGE_SLOTS = 1 << ANS_MESSAGE_LOG
};

typedef struct ans_learning_table {
  uint16_t starts[ANS_TOKENS + 1];
  uint32_t total;
  uint32_t fresh;
  uint32_t counts[ANS_TOKENS];
} ans_learning_table;

// A set starts out sharing the tables of another, and copies one only to change it. So a new history is cheap.
typedef struct ans_table_set {
  const ans_learning_table *predefined;                 // One for each group.
  const ans_learning_table *tables[ANS_MESSAGE_TABLES]; // NULL for one that does not exist.
  ans_learning_table *own_memory[ANS_MESSAGE_TABLES];   // Allocated at its first use, and then kept.
} ans_table_set;

// A step that the tables will learn from.
typedef struct ans_step_record {
  uint16_t table;
  uint16_t symbol;
} ans_step_record;

unsigned ans_symbols_in_table(unsigned index);

void ans_build_predefined_tables(ans_learning_table predefined[ANS_GROUPS]);

// The table that a step uses when it names this one.
ANS_INLINE const ans_learning_table *ans_table_for_step(const ans_table_set *set, unsigned index) {
  unsigned group = index / ANS_GROUP_TABLES;
  const ans_learning_table *table =
      set->tables[index] ? set->tables[index] : set->tables[index - index % ANS_GROUP_TABLES];
  return table ? table : &set->predefined[group];
}

// Returns a table for changing, and makes it exist if it does not. Returns NULL if memory runs out.
ans_learning_table *ans_own_table(ans_workspace *work, ans_table_set *set, unsigned index);

// Builds a table that ans_own_table has returned.
void ans_build_table(ans_table_set *set, unsigned index);

bool ans_learn(ans_workspace *work, ans_table_set *set, const ans_step_record *steps, size_t count);

void ans_free_table_set(ans_workspace *work, ans_table_set *set);

#endif
