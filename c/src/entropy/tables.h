// Reads frequency tables and context maps. See "Tables" in docs/format.md.

#ifndef ANS_TABLES_H
#define ANS_TABLES_H

#include "../base/bits.h"

enum { ANS_BYTE_VALUES = 256 };

// A symbol that is present in a table. In a block of pairs, `value` is the pair that it stands for.
typedef struct ans_symbol {
  uint16_t value;
  uint16_t frequency;
} ans_symbol;

// The symbols that are present, in ascending order. Their frequencies sum to 2^log.
typedef struct ans_table {
  unsigned log;
  unsigned count;
  ans_symbol symbols[ANS_BYTE_VALUES];
} ans_table;

bool ans_read_table(ans_bits *in, unsigned log, ans_table *table, ans_fault *fault);

// Fills in the table number of each context. Returns the number of tables, or 0 after a fault.
unsigned ans_read_context_map(ans_bits *in, uint8_t map[ANS_BYTE_VALUES], ans_fault *fault);

#endif
