// A chunk of numbers: reads all its streams, and then restores its records a batch at a time.
// See docs/format/numbers.md.

#include "predict.h"
#include "records.h"
#include "series.h"

typedef struct field_state {
  ans_series_reader *readers[ANS_SERIES_COUNT]; // NULL for an absent series.
  ans_prediction prediction;
  ans_field_writer writer;
} field_state;

static bool read_dictionary(ans_body *body, const ans_field *field, ans_field_writer *writer) {
  uint32_t *halves[2] = {NULL, NULL};
  for (unsigned which = ANS_ENTRIES_LOW; which <= ANS_ENTRIES_HIGH; which++) {
    if (field->series[which].precision == 0) continue;
    const uint8_t *tokens;
    ans_series_reader *reader = ans_open_series(body, &field->series[which], &tokens);
    halves[which] = reader ? ans_scratch(body->work, field->entry_count * sizeof(uint32_t)) : NULL;
    if (!halves[which]) return false;
    ans_read_numbers(body->work, reader, halves[which], field->entry_count);
    if (!ans_close_series(reader, body->fault)) return false;
  }
  return ans_set_entries(body->work, writer, halves[ANS_ENTRIES_LOW], halves[ANS_ENTRIES_HIGH]);
}

// "Streams"
static bool read_streams(ans_body *body, const ans_layout *layout, field_state *states, uint8_t *out) {
  body->streams.symbols_left = layout->head + layout->tail;
  for (size_t f = 0; f < layout->field_count; f++)
    for (unsigned which = 0; which < ANS_SERIES_COUNT; which++)
      body->streams.symbols_left += ans_series_symbols(&layout->fields[f].series[which]);
  if (!ans_read_edges(body, layout, out)) return false;

  const uint8_t *all_tokens[(ANS_SERIES_COUNT - ANS_RESIDUALS) * ANS_MAX_STRIDE];
  const uint8_t **latest = all_tokens;
  for (size_t f = 0; f < layout->field_count; f++) {
    const ans_field *field = &layout->fields[f];
    states[f].writer = ans_field_writer_of(body->work, layout, field, out);
    if (field->mode == ANS_MODE_DICTIONARY && !read_dictionary(body, field, &states[f].writer)) return false;
    for (unsigned which = ANS_RESIDUALS; which < ANS_SERIES_COUNT; which++) {
      const ans_series *series = &field->series[which];
      states[f].readers[which] = series->precision > 0 ? ans_open_series(body, series, latest++) : NULL;
      if (ans_failed(body->fault)) return false;
    }
  }
  return true;
}

// Returns NULL if the series is absent.
static const uint32_t *read_corrections(const ans_workspace *work, ans_series_reader *reader, uint32_t *numbers,
                                        size_t count) {
  if (!reader) return NULL;
  ans_read_numbers(work, reader, numbers, count);
  return numbers;
}

static void restore_batch(const ans_workspace *work, field_state *state, uint32_t *values, size_t first, size_t count) {
  uint32_t low[ANS_RECORD_BATCH];
  uint32_t high[ANS_RECORD_BATCH];
  ans_read_numbers(work, state->readers[ANS_RESIDUALS], values, count);
  ans_predict(work, &state->prediction, values, first, count);
  ans_write_field(&state->writer, values, read_corrections(work, state->readers[ANS_CORRECTIONS_LOW], low, count),
                  read_corrections(work, state->readers[ANS_CORRECTIONS_HIGH], high, count), count);
}

static size_t greatest_lag(const ans_layout *layout) {
  size_t lag = 0;
  for (size_t f = 0; f < layout->field_count; f++) {
    const ans_predictor *predictor = &layout->fields[f].predictor;
    for (unsigned t = 0; t < predictor->term_count; t++) lag = ANS_MAX(lag, predictor->terms[t].lag);
  }
  return lag;
}

// Only the values that a term can still reach are kept. When a field's array is full, those slide to its start.
static bool restore_records(ans_workspace *work, const ans_layout *layout, field_state *states) {
  size_t kept = ANS_MAX(greatest_lag(layout), ANS_VALUES_BEFORE);
  size_t pitch = ANS_VALUES_BEFORE + ANS_MIN(layout->count, 4 * kept + ANS_RECORD_BATCH);
  uint32_t *arrays = ans_scratch(work, layout->field_count * pitch * sizeof *arrays);
  if (!arrays) return false;
  for (size_t f = 0; f < layout->field_count; f++) {
    memset(arrays + f * pitch, 0, ANS_VALUES_BEFORE * sizeof *arrays);
    ans_start_prediction(&states[f].prediction, &layout->fields[f].predictor, layout->count, pitch);
  }

  size_t used = ANS_VALUES_BEFORE;
  for (size_t first = 0; first < layout->count; first += ANS_RECORD_BATCH) {
    size_t count = ANS_MIN(ANS_RECORD_BATCH, layout->count - first);
    if (used + count > pitch) {
      for (size_t f = 0; f < layout->field_count; f++)
        memmove(arrays + f * pitch, arrays + f * pitch + used - kept, kept * sizeof *arrays);
      used = kept;
    }
    for (size_t f = 0; f < layout->field_count; f++)
      restore_batch(work, &states[f], arrays + f * pitch + used, first, count);
    used += count;
  }
  return true;
}

bool ans_decode_numbers(ans_body *body, uint8_t *out) {
  ans_layout layout;
  if (!ans_read_layout(body, &layout)) return false;
  field_state *states = ans_scratch(body->work, layout.field_count * sizeof *states);
  if (!states || !read_streams(body, &layout, states, out) || !restore_records(body->work, &layout, states))
    return false;
  for (size_t f = 0; f < layout.field_count; f++)
    for (unsigned which = ANS_RESIDUALS; which < ANS_SERIES_COUNT; which++)
      if (!ans_close_series(states[f].readers[which], body->fault)) return false;
  return true;
}
