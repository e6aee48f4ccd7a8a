// The fields, streams and predefined tables of a chunk of matches. See docs/format/matches.md.

#include "../body.h"
#include "../filters.h"
#include "sequences.h"

static void append_symbol(ans_table *table, unsigned frequency) {
  table->symbols[table->count] = (ans_symbol){(uint16_t)table->count, (uint16_t)frequency};
  table->count++;
}

static const ans_table *predefine_tokens(ans_table *table) {
  static const uint8_t BY_RUN[8] = {6, 6, 3, 3, 2, 2, 1, 9};
  static const uint8_t BY_LENGTH[32] = {1, 12, 26, 16, 12, 10, 6, 5, 4, 4, 2, 2, 2, 2, 1, 1,
                                        1, 1,  1,  1,  1,  1,  1, 1, 1, 1, 1, 1, 1, 1, 1, 7};
  table->log = 10;
  table->count = 0;
  for (unsigned token = 0; token < ANS_BYTE_VALUES; token++)
    append_symbol(table, ANS_MAX(1, (unsigned)(BY_RUN[token % 8] * BY_LENGTH[token / 8] / 4)));
  return table;
}

static const ans_table *predefine_distances(ans_table *table) {
  static const uint8_t FREQUENCIES[] = {44, 10, 3, 3, 2, 2, 1, 1, 1, 1, 1, 3, 7, 14, 22, 30, 36, 36, 22, 10, 4, 2, 1};
  table->log = 8;
  table->count = 0;
  for (size_t i = 0; i < sizeof FREQUENCIES; i++) append_symbol(table, FREQUENCIES[i]);
  return table;
}

static const ans_table *predefine_long_runs(ans_table *table) {
  static const struct { uint8_t symbols, frequency; } GROUPS[] = {{3, 10}, {3, 5}, {7, 3}, {11, 2}, {40, 1}};
  table->log = 7;
  table->count = 0;
  for (size_t group = 0; group < sizeof GROUPS / sizeof *GROUPS; group++)
    for (unsigned i = 0; i < GROUPS[group].symbols; i++) append_symbol(table, GROUPS[group].frequency);
  return table;
}

bool ans_decode_matches(ans_body *body, uint8_t *out) {
  static const char TOO_MANY[] = "a chunk of matches states more symbols than its size allows";
  ans_reader *in = &body->in;
  unsigned form = ans_read_byte(in);
  ans_sequences s = {.top = form & 3, .low = (form >> 2) & 3};
  unsigned filter = form >> 4;
  if (s.top + s.low > 3) return ans_reserved(body->fault, "precision of distances");
  if (!ans_check_filter(filter, body->fault)) return false;
  s.count = ans_read_size(in, 0, body->size / 2, TOO_MANY);
  s.literal_count = ans_read_size(in, 0, body->size - 2 * s.count, TOO_MANY);
  size_t run_bytes = ans_read_size(in, 0, s.literal_count, TOO_MANY);
  size_t length_bytes = ans_read_size(in, 0, body->size - s.literal_count, TOO_MANY);
  s.raw.bytes = ans_read_string(in, &s.raw.size);
  if (!s.raw.bytes) return false;

  ans_streams *streams = &body->streams;
  streams->symbols_left = 2 * s.count + run_bytes + length_bytes + s.literal_count;
  uint8_t *tokens = ans_scratch(body->work, streams->symbols_left);
  if (!tokens) return false;
  uint8_t *distance_codes = tokens + s.count;
  uint8_t *long_runs = distance_codes + s.count;
  uint8_t *long_matches = long_runs + run_bytes;
  uint8_t *literals = long_matches + length_bytes;
  ans_contexts by_token = {.bytes = tokens};
  ans_table table;
  if (!ans_read_stream(streams, tokens, s.count, NULL, predefine_tokens(&table)) ||
      !ans_read_stream(streams, distance_codes, s.count, &by_token, predefine_distances(&table)) ||
      !ans_read_stream(streams, long_runs, run_bytes, NULL, predefine_long_runs(&table)) ||
      !ans_read_stream(streams, long_matches, length_bytes, NULL, NULL) ||
      !ans_read_stream(streams, literals, s.literal_count, NULL, NULL))
    return false;

  s.tokens = tokens;
  s.distance_codes = distance_codes;
  s.long_runs = ans_reader_of(long_runs, run_bytes, body->fault, "the long runs run out");
  s.long_matches = ans_reader_of(long_matches, length_bytes, body->fault, "the long matches run out");
  s.literals = literals;
  if (!ans_run_sequences(body->work, &s, out, body->size)) return false;
  ans_undo_filter(filter, out, body->size);
  return true;
}
