#include "graph.h"

enum {
  MAX_COLUMNS = 16384,
  MAX_TAPES_PER_COLUMN = 3,
  MAX_KEY_BITS = 16,
  SPARE_MEMORY = 4096,
  MAX_SLOTS = 252,
  MAX_PIECES = 16
};

typedef struct parser {
  ans_workspace *work;
  ans_fault *fault;
  ans_reader in;
  ans_tape_source *sources;
  size_t source_count;
  ans_column *columns;
  size_t column_count;
  size_t current;
  ans_tape *tapes; // Tape 0 is the empty one.
  size_t tape_count;
  size_t memory_left; // For cells, entries and slots.
} parser;

// After a fault, the result is still a column.
static ans_column *read_link(parser *p) {
  uint64_t target = p->current + (uint64_t)ans_read_signed(&p->in);
  if (target < p->column_count) return &p->columns[target];
  ans_corrupt(p->fault, "a link leads to no column");
  return p->columns;
}

// "Tapes". After a fault, the result is still a tape.
static ans_tape *read_tape(parser *p) {
  size_t t =
      ans_read_size(&p->in, 0, p->source_count + p->tape_count - 2, "a column shares a tape that does not exist");
  if (t == 0) return p->tapes;
  if (t >= p->source_count) return &p->tapes[p->tape_count - 1 - (t - p->source_count)];

  ans_tape_source *source = &p->sources[t];
  size_t size = ans_read_size(&p->in, 0, source->size - source->covered, "a tape runs past the end of its source");
  ans_tape *tape = &p->tapes[p->tape_count++];
  *tape = (ans_tape){source->bytes + source->covered, source->bytes + source->covered + size, NULL};
  source->covered += size;
  if (source->last_tape) source->last_tape->following = tape;
  else source->first_tape = tape;
  source->last_tape = tape;
  return tape;
}

static bool claim_memory(parser *p, uint64_t count) {
  if (count > p->memory_left) return ans_corrupt(p->fault, "the columns have too many cells, entries and slots");
  p->memory_left -= (size_t)count;
  return !ans_failed(p->fault);
}

// "Memory"
static bool read_cells(parser *p, ans_cells *cells) {
  unsigned bits = ans_read_byte(&p->in);
  if (bits > MAX_KEY_BITS) return ans_corrupt(p->fault, "a column's key has more than 16 bits");
  if (bits == 0) return true;
  size_t count = (size_t)1 << bits;
  cells->key = read_link(p);
  cells->mask = count - 1;
  if (!claim_memory(p, count)) return false;
  cells->numbers = ans_zeroed_scratch(p->work, count * (sizeof *cells->numbers + sizeof *cells->is_filled));
  if (!cells->numbers) return false;
  cells->is_filled = (bool *)(cells->numbers + count);
  return true;
}

static bool read_branches(parser *p, ans_word_column *words) {
  unsigned branches = ans_read_byte(&p->in);
  if (branches > 1) return ans_reserved(p->fault, "way for a column to branch");
  if (branches == 0) return true;
  words->branches = ans_scratch(p->work, words->max_entries * sizeof *words->branches);
  for (size_t i = 0; i < words->max_entries && !ans_failed(p->fault); i++)
    words->branches[i] = (uint16_t)(read_link(p) - p->columns);
  return !ans_failed(p->fault);
}

// "Words"
static bool read_words(parser *p, ans_word_column *words, ans_cells *cells) {
  *words = (ans_word_column){.text = read_tape(p)};
  words->symbols = read_tape(p);
  words->distances = read_tape(p);
  if (!read_cells(p, cells)) return false;
  words->twin = read_link(p);
  unsigned slots = ans_read_byte(&p->in);
  if (slots > MAX_SLOTS) return ans_corrupt(p->fault, "a column has more than 252 slots");
  uint64_t entries = ans_read_varint(&p->in);
  if (!claim_memory(p, slots + entries)) return false;

  words->symbol_count = ANS_WORD_FIRST_SLOT + slots;
  words->max_entries = (uint32_t)entries;
  words->entry_of_symbol = ans_scratch(p->work, words->symbol_count * sizeof *words->entry_of_symbol);
  words->entries = ans_scratch(p->work, words->max_entries * sizeof *words->entries);
  if (!words->entry_of_symbol || !words->entries) return false;
  for (size_t i = 0; i < words->symbol_count; i++) words->entry_of_symbol[i] = ANS_NO_ENTRY;
  return read_branches(p, words);
}

static bool read_piece(parser *p, ans_piece *piece) {
  *piece = (ans_piece){.prefix = NULL};
  piece->prefix = ans_read_string(&p->in, &piece->prefix_size);
  piece->place = ans_read_varint(&p->in);
  if (piece->place == 0) return ans_corrupt(p->fault, "a piece of a number has the place 0");
  piece->radix = ans_read_varint(&p->in);
  unsigned digits = ans_read_byte(&p->in);
  if (digits > ANS_DIGITS_UPPER_HEX) return ans_reserved(p->fault, "kind of digits");
  piece->digits = (ans_digits)digits;
  piece->least = ans_read_byte(&p->in);
  piece->decimals = ans_read_byte(&p->in);
  if (piece->decimals > 0) {
    piece->kept = ans_read_byte(&p->in);
    piece->point = (uint8_t)ans_read_byte(&p->in);
  }
  if (piece->least < 1 || piece->least > ANS_MAX_LEAST_DIGITS || piece->decimals > ANS_MAX_DECIMALS ||
      piece->kept > piece->decimals)
    return ans_corrupt(p->fault, "a piece of a number has too few or too many digits");
  ans_set_short_limit(piece);
  return !ans_failed(p->fault);
}

// "Numbers"
static bool read_numbers(parser *p, ans_number_column *numbers, ans_cells *cells) {
  numbers->residuals = read_tape(p);
  unsigned width = ans_read_byte(&p->in);
  if (width != 1 && width != 2 && width != 4 && width != 8) return ans_reserved(p->fault, "width of a column");
  numbers->width = width;
  unsigned stores = ans_read_byte(&p->in);
  if (stores > 1) return ans_reserved(p->fault, "way for a column to store");
  numbers->stores = stores;
  if (!read_cells(p, cells)) return false;
  cells->previous = (uint64_t)ans_read_signed(&p->in);
  numbers->step = (uint64_t)ans_read_signed(&p->in);

  numbers->term_count = ans_read_byte(&p->in);
  if (numbers->term_count > ANS_MAX_COLUMN_TERMS) return ans_reserved(p->fault, "number of terms");
  for (unsigned i = 0; i < numbers->term_count; i++) {
    numbers->terms[i].column = read_link(p);
    numbers->terms[i].weight = (uint64_t)ans_read_signed(&p->in);
  }

  numbers->piece_count = ans_read_byte(&p->in);
  if (numbers->piece_count < 1 || numbers->piece_count > MAX_PIECES)
    return ans_corrupt(p->fault, "a number does not have 1 to 16 pieces");
  numbers->pieces = ans_scratch(p->work, numbers->piece_count * sizeof *numbers->pieces);
  if (!numbers->pieces) return false;
  for (unsigned i = 0; i < numbers->piece_count; i++)
    if (!read_piece(p, &numbers->pieces[i])) return false;
  const ans_piece *first = numbers->pieces;
  numbers->is_simple = numbers->piece_count == 1 && first->prefix_size == 0 && first->place == 1 && first->radix == 0;
  return true;
}

// "Floats"
static void read_floats(parser *p, ans_float_column *floats) {
  floats->floats = read_tape(p);
  floats->decimals = read_tape(p);
  floats->errors = read_tape(p);
  floats->point = (uint8_t)ans_read_byte(&p->in);
}

static bool read_column(parser *p, ans_column *column) {
  unsigned kind = ans_read_byte(&p->in);
  if (kind > ANS_COLUMN_FLOATS) return ans_reserved(p->fault, "kind of column");
  *column = (ans_column){.kind = (ans_column_kind)kind, .next = read_link(p)};
  column->suffix = ans_read_string(&p->in, &column->suffix_size);
  switch (column->kind) {
    case ANS_COLUMN_EMPTY: break;
    case ANS_COLUMN_TEXT: column->as.text = read_tape(p); break;
    case ANS_COLUMN_WORDS: read_words(p, &column->as.words, &column->cells); break;
    case ANS_COLUMN_NUMBERS: read_numbers(p, &column->as.numbers, &column->cells); break;
    case ANS_COLUMN_FLOATS: read_floats(p, &column->as.floats); break;
  }
  return !ans_failed(p->fault);
}

ans_column *ans_read_graph(ans_body *body, ans_tape_source *sources, size_t source_count) {
  parser p = {
      .work = body->work,
      .fault = body->fault,
      .in = ans_reader_of(sources[0].bytes, sources[0].size, body->fault, "the graph of columns ends too soon"),
      .sources = sources,
      .source_count = source_count,
      .memory_left = body->size + SPARE_MEMORY,
  };
  p.column_count = ans_read_size(&p.in, 1, MAX_COLUMNS, "a graph does not have 1 to 16,384 columns");
  p.columns = ans_scratch(p.work, p.column_count * sizeof *p.columns);
  p.tapes = ans_scratch(p.work, (1 + MAX_TAPES_PER_COLUMN * p.column_count) * sizeof *p.tapes);
  if (!p.columns || !p.tapes) return NULL;
  p.tapes[p.tape_count++] = (ans_tape){p.in.end, p.in.end, NULL};

  for (; p.current < p.column_count; p.current++)
    if (!read_column(&p, &p.columns[p.current])) return NULL;
  if (ans_bytes_left(&p.in) == 0) return p.columns;
  ans_corrupt(p.fault, "bytes follow the last column of a graph");
  return NULL;
}
