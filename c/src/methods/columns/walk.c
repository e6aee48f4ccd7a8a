// Visits the columns, and writes their values. See "Columns" in docs/format/columns.md.

#include "graph.h"

enum { VISITS_PER_BYTE = 4, END_OF_STRING = 10, ESCAPE = 27, ESCAPED_BIT = 64 };

static const char TAPE_ENDS[] = "a column reads past the end of its tape";
static const char TOO_MUCH[] = "the columns write more bytes than their chunk has";

typedef struct walker {
  ans_fault *fault;
  uint8_t *start;
  uint8_t *next;
  uint8_t *end;
  // While `next` is below this, there are ANS_DIGITS_ROOM bytes of room, and a fast path may write past its value.
  // What it writes there is overwritten later. With the fast paths off, this is `start`.
  uint8_t *fast_end;
} walker;

ANS_INLINE bool has_room(const walker *w) { return ANS_LIKELY(w->next < w->fast_end); }

// `bytes` is in a source, or earlier in the output. Either way, 32 bytes there may be read if there is room.
ANS_INLINE bool append(walker *w, const uint8_t *bytes, size_t size) {
  if (ANS_LIKELY(size <= 32) && has_room(w)) {
    ans_copy16(w->next, bytes);
    ans_copy16(w->next + 16, bytes + 16);
  } else {
    if (size > (size_t)(w->end - w->next)) return ans_corrupt(w->fault, TOO_MUCH);
    memcpy(w->next, bytes, size);
  }
  w->next += size;
  return true;
}

ANS_INLINE ans_written written_since(const walker *w, const uint8_t *start) {
  return (ans_written){(uint32_t)(start - w->start), (uint32_t)(w->next - start)};
}

// Returns NULL if the tape has fewer bytes left.
ANS_INLINE const uint8_t *take(const walker *w, ans_tape *tape, size_t size) {
  if (ANS_UNLIKELY(size > (size_t)(tape->end - tape->next))) {
    ans_corrupt(w->fault, TAPE_ENDS);
    return NULL;
  }
  tape->next += size;
  return tape->next - size;
}

// The number of bytes, from the lowest of eight, that come before the first control character below 28.
ANS_INLINE size_t count_ordinary_bytes(uint64_t bytes) {
  static const uint64_t ONES = 0x0101010101010101;
  uint64_t below = (bytes - (ESCAPE + 1) * ONES) & ~bytes & 0x80 * ONES;
  return below ? ans_trailing_zeros(below) / 8 : 8;
}

// "Text"
ANS_INLINE bool append_string(walker *w, ans_tape *tape) {
  const uint8_t *next = tape->next;
  for (;;) {
    for (size_t ordinary = 8; ordinary == 8 && has_room(w) && tape->end - next >= 8;) {
      uint64_t bytes = ans_load(next, 8);
      ans_store(w->next, 8, bytes);
      ordinary = count_ordinary_bytes(bytes);
      w->next += ordinary;
      next += ordinary;
    }
    if (next == tape->end) return ans_corrupt(w->fault, TAPE_ENDS);
    uint8_t byte = *next++;
    if (ANS_LIKELY(byte == END_OF_STRING)) break;
    if (byte == ESCAPE) {
      if (next == tape->end) return ans_corrupt(w->fault, TAPE_ENDS);
      byte = *next++ ^ ESCAPED_BIT;
    }
    if (w->next == w->end) return ans_corrupt(w->fault, TOO_MUCH);
    *w->next++ = byte;
  }
  tape->next = next;
  return true;
}

ANS_INLINE bool visit_text(walker *w, ans_column *column) {
  const uint8_t *start = w->next;
  if (!append_string(w, column->as.text)) return false;
  column->last_value = written_since(w, start);
  return true;
}

// "Memory". This is the number of the cell that a visit uses, if there are cells.
ANS_INLINE size_t find_cell(const ans_cells *cells, bool has_cells) {
  return has_cells ? (size_t)cells->key->latest & cells->mask : 0;
}

// Whether a cell is empty is hard to predict, so that takes no branch. An empty cell holds the number 0.
ANS_INLINE uint64_t recall(const ans_cells *cells, size_t cell, bool has_cells) {
  if (!has_cells) return cells->previous;
  return cells->numbers[cell] | (cells->previous & ((uint64_t)cells->is_filled[cell] - 1));
}

ANS_INLINE void store(ans_cells *cells, size_t cell, bool has_cells, uint64_t number) {
  cells->previous = number;
  if (!has_cells) return;
  cells->numbers[cell] = number;
  cells->is_filled[cell] = true;
}

// Writes the value of a new entry, and adds it to the list.
ANS_INLINE bool append_new_entry(walker *w, ans_word_column *words, unsigned symbol) {
  if (words->entry_count == words->max_entries) return ans_corrupt(w->fault, "a column has more words than it states");
  const uint8_t *start = w->next;
  ans_written twin = words->twin->last_value;
  if (!(symbol == ANS_WORD_OF_TWIN ? append(w, w->start + twin.start, twin.size) : append_string(w, words->text)))
    return false;
  if (symbol >= ANS_WORD_FIRST_SLOT) words->entry_of_symbol[symbol] = words->entry_count;
  words->entries[words->entry_count++] = written_since(w, start);
  return true;
}

// For the symbol 2, and for a recalled entry that does not exist.
ANS_INLINE bool find_by_distance(const walker *w, const ans_word_column *words, unsigned symbol, uint64_t *entry) {
  if (symbol == ANS_WORD_AT_DISTANCE) {
    const uint8_t *distance = take(w, words->distances, 4);
    if (!distance) return false;
    *entry = (uint64_t)words->entry_count - 1 - ans_load(distance, 4);
  }
  return *entry < words->entry_count || ans_corrupt(w->fault, "a word refers to an entry that does not exist");
}

// "Words"
ANS_INLINE bool visit_words(walker *w, ans_column *column, bool has_cells) {
  ans_word_column *words = &column->as.words;
  if (ANS_UNLIKELY(words->symbols->next == words->symbols->end)) return ans_corrupt(w->fault, TAPE_ENDS);
  unsigned symbol = *words->symbols->next++;
  if (ANS_UNLIKELY(symbol >= words->symbol_count)) return ans_corrupt(w->fault, "a word's slot does not exist");

  // The recalled entry is treated as one more slot, so that the common symbols need no branch to tell them apart.
  size_t cell = find_cell(&column->cells, has_cells);
  words->entry_of_symbol[ANS_WORD_RECALLED] = (uint32_t)recall(&column->cells, cell, has_cells);
  uint64_t entry = words->entry_of_symbol[symbol];
  bool is_new = false;
  if (ANS_UNLIKELY(entry >= words->entry_count)) {
    is_new = symbol != ANS_WORD_RECALLED && symbol != ANS_WORD_AT_DISTANCE;
    if (is_new) entry = words->entry_count;
    if (!(is_new ? append_new_entry(w, words, symbol) : find_by_distance(w, words, symbol, &entry))) return false;
  }
  ans_written value = words->entries[entry];
  column->last_value = value;
  store(&column->cells, cell, has_cells, entry);
  column->latest = entry;
  return is_new || append(w, w->start + value.start, value.size);
}

ANS_INLINE bool append_digits(walker *w, bool is_negative, uint64_t n, const ans_piece *piece) {
  if (has_room(w)) {
    *w->next = '-';
    w->next = ans_write_digits_fast(w->next + is_negative, n, piece);
    return true;
  }
  uint8_t text[ANS_DIGITS_ROOM] = {'-'};
  return append(w, text, (size_t)(ans_write_digits(text + is_negative, n, piece) - text));
}

// "Numbers"
ANS_INLINE bool visit_numbers(walker *w, ans_column *column, bool has_cells) {
  const ans_number_column *numbers = &column->as.numbers;
  const uint8_t *residual = take(w, numbers->residuals, numbers->width);
  if (!residual) return false;
  unsigned unused_bits = 64 - 8 * numbers->width;
  uint64_t x = (uint64_t)((int64_t)(ans_load(residual, 8) << unused_bits) >> unused_bits);
  size_t cell = find_cell(&column->cells, has_cells);
  x += numbers->step + recall(&column->cells, cell, has_cells);
  if (numbers->stores) store(&column->cells, cell, has_cells, x);
  for (unsigned i = 0; i < numbers->term_count; i++) x += numbers->terms[i].weight * numbers->terms[i].column->latest;
  column->latest = x;

  bool is_negative = x >> 63;
  uint64_t magnitude = is_negative ? 0 - x : x;
  if (numbers->is_simple) return append_digits(w, is_negative, magnitude, numbers->pieces);
  for (const ans_piece *piece = numbers->pieces; piece < numbers->pieces + numbers->piece_count; piece++) {
    uint64_t n = piece->place > 1 ? magnitude / piece->place : magnitude;
    if (piece->radix > 0) n %= piece->radix;
    if (piece->prefix_size > 0 && !append(w, piece->prefix, piece->prefix_size)) return false;
    if (!append_digits(w, is_negative, n, piece)) return false;
    is_negative = false;
  }
  return true;
}

// "Floats"
ANS_INLINE bool visit_floats(walker *w, const ans_float_column *floats) {
  const uint8_t *number = take(w, floats->floats, 4);
  const uint8_t *decimals = take(w, floats->decimals, 1);
  const uint8_t *error = take(w, floats->errors, 1);
  if (!number || !decimals || !error) return false;
  if (*decimals > ANS_MAX_DECIMALS) return ans_corrupt(w->fault, "a float has more than 27 decimals");
  uint32_t bits = (uint32_t)ans_load(number, 4);
  ans_piece piece = {.least = 1, .decimals = *decimals, .kept = *decimals, .point = floats->point};
  ans_set_short_limit(&piece);
  return append_digits(w, bits >> 31, ans_float_to_decimal(bits, *decimals) + (uint64_t)(int8_t)*error, &piece);
}

// Writes a column's value, and changes `*next` if the column branches. The commonest kinds come first, and words
// get one copy of their code for each value of `has_cells`.
ANS_INLINE bool visit(walker *w, ans_column *columns, ans_column *column, ans_column **next) {
  if (column->kind == ANS_COLUMN_WORDS) {
    if (!(column->cells.key ? visit_words(w, column, true) : visit_words(w, column, false))) return false;
    if (column->as.words.branches) *next = &columns[column->as.words.branches[column->latest]];
    return true;
  }
  if (column->kind == ANS_COLUMN_NUMBERS) return visit_numbers(w, column, column->cells.key != NULL);
  if (column->kind == ANS_COLUMN_TEXT) return visit_text(w, column);
  return column->kind == ANS_COLUMN_EMPTY || visit_floats(w, &column->as.floats);
}

ANS_INLINE bool walk(ans_workspace *work, ans_column *columns, uint8_t *out, size_t size) {
  walker w = {.fault = &work->fault, .end = out + size};
  w.start = w.next = w.fast_end = out;
  if (work->fast && size > ANS_DIGITS_ROOM) w.fast_end = w.end - ANS_DIGITS_ROOM;

  ans_column *column = columns;
  for (size_t visits = VISITS_PER_BYTE * size; visits > 0; visits--) {
    ans_column *next = column->next;
    if (!visit(&w, columns, column, &next)) return false;
    if (ANS_LIKELY(column->suffix_size <= 16) && has_room(&w)) {
      ans_copy16(w.next, column->suffix);
      w.next += column->suffix_size;
    } else {
      if (!append(&w, column->suffix, column->suffix_size)) return false;
      if (w.next == w.end) return true;
    }
    column = next;
  }
  return ans_corrupt(w.fault, "the columns do not fill their chunk in four visits for each byte");
}

ANS_AVX2 static bool walk_avx2(ans_workspace *work, ans_column *columns, uint8_t *out, size_t size) {
  return walk(work, columns, out, size);
}

bool ans_walk_columns(ans_workspace *work, ans_column *columns, uint8_t *out, size_t size) {
  return work->avx2 ? walk_avx2(work, columns, out, size) : walk(work, columns, out, size);
}
