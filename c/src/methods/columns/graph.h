// The columns of a chunk, and the tapes that they read. See "Tapes" and "Columns" in docs/format/columns.md.
//
// Every pointer to bytes here is into scratch memory, so ANS_SLACK bytes after them may be read.

#ifndef ANS_GRAPH_H
#define ANS_GRAPH_H

#include "../body.h"
#include "digits.h"

enum { ANS_MAX_COLUMN_TERMS = 4 };

// The symbols of a column of words.
enum { ANS_WORD_RECALLED, ANS_WORD_NEW, ANS_WORD_AT_DISTANCE, ANS_WORD_OF_TWIN, ANS_WORD_FIRST_SLOT };

#define ANS_NO_ENTRY UINT32_MAX

typedef struct ans_tape {
  const uint8_t *next;
  const uint8_t *end;
  struct ans_tape *following; // In the same source.
} ans_tape;

typedef struct ans_tape_source {
  size_t size;
  uint64_t how;
  uint8_t *bytes;
  size_t covered; // By its tapes so far.
  ans_tape *first_tape;
  ans_tape *last_tape;
} ans_tape_source;

// A value that has been written to the output.
typedef struct ans_written {
  uint32_t start;
  uint32_t size;
} ans_written;

typedef struct ans_column ans_column;

// The page's "Memory".
typedef struct ans_cells {
  uint64_t previous;
  const ans_column *key; // NULL if there are no cells.
  size_t mask;
  uint64_t *numbers;
  bool *is_filled;
} ans_cells;

typedef struct ans_word_column {
  ans_tape *text;
  ans_tape *symbols;
  ans_tape *distances;
  const ans_column *twin;
  uint32_t symbol_count;     // The slots, and the four symbols before them.
  uint32_t *entry_of_symbol; // ANS_NO_ENTRY for a slot that is unused, and for the symbols 1 to 3.
  ans_written *entries;
  uint32_t entry_count;
  uint32_t max_entries;
  uint16_t *branches; // For each entry, the number of the next column. NULL if the column does not branch.
} ans_word_column;

typedef struct ans_number_column {
  ans_tape *residuals;
  unsigned width;
  bool stores;
  uint64_t step;
  unsigned term_count;
  unsigned piece_count;
  ans_piece *pieces;
  bool is_simple; // It has one piece, which is the whole number with no prefix.
  struct {
    const ans_column *column;
    uint64_t weight;
  } terms[ANS_MAX_COLUMN_TERMS];
} ans_number_column;

typedef struct ans_float_column {
  ans_tape *floats;
  ans_tape *decimals;
  ans_tape *errors;
  uint8_t point;
} ans_float_column;

typedef enum ans_column_kind {
  ANS_COLUMN_EMPTY,
  ANS_COLUMN_TEXT,
  ANS_COLUMN_WORDS,
  ANS_COLUMN_NUMBERS,
  ANS_COLUMN_FLOATS
} ans_column_kind;

struct ans_column {
  ans_column_kind kind;
  ans_column *next;
  const uint8_t *suffix;
  size_t suffix_size;
  uint64_t latest;
  ans_written last_value; // Only text and words change it.
  ans_cells cells;
  union {
    ans_tape *text;
    ans_word_column words;
    ans_number_column numbers;
    ans_float_column floats;
  } as;
};

// Reads the graph in source 0, and lays its tapes over the other sources, which need not be decoded yet.
// Returns the columns, in scratch memory, or NULL after a fault.
ans_column *ans_read_graph(ans_body *body, ans_tape_source *sources, size_t source_count);

// Visits columns, from the first, until `out` is full.
bool ans_walk_columns(ans_workspace *work, ans_column *columns, uint8_t *out, size_t size);

#endif
