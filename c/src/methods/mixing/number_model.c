// Takes the series of a mixed chunk of numbers in order, and restores each field when its series are done.
// See "The model for numbers" in docs/format/mixing.md.

#include "../numbers/records.h"
#include "models.h"
#include "series_model.h"

enum { MIXED_PRECISION = 2, EXACT_FLAG = 16 };

typedef struct number_model {
  ans_body *body;
  ans_layout layout;
  ans_engine *engine;
  size_t pitch;
  uint32_t *values; // Those of every field, as predict.h lays them out.
  // The latest two series that are not of a dictionary, and arrays for reuse. Each is allocated at its first use.
  ans_mixed_numbers previous;
  ans_mixed_numbers older;
  uint32_t *spare_residuals;
  uint32_t *corrections[2];
} number_model;

static bool read_settings(const ans_series *series, ans_series_settings *settings, ans_fault *fault) {
  if (series->precision != MIXED_PRECISION || series->frequent_count > 0 || series->scale_log > 0 ||
      series->neighbour_count > 0)
    return ans_reserved(fault, "form of a mixed series");
  ans_reader in = ans_reader_of(series->raw.bytes, series->raw.size, fault, "the model of a series is cut short");
  settings->learning = ans_read_byte(&in);
  unsigned flags = ans_read_byte(&in);
  if (flags >= 2 * EXACT_FLAG) return ans_reserved(fault, "flag of a mixed series");
  settings->refining = (int32_t)(flags & 15);
  settings->exact = flags & EXACT_FLAG;
  if (!ans_read_tree(&in, &settings->tree)) return false;
  return ans_bytes_left(&in) == 0 || ans_corrupt(fault, "bytes follow the model of a series");
}

static bool check_all_settings(const ans_layout *layout, ans_fault *fault) {
  ans_series_settings settings;
  for (size_t f = 0; f < layout->field_count; f++) {
    for (unsigned which = 0; which < ANS_SERIES_COUNT; which++) {
      const ans_series *series = &layout->fields[f].series[which];
      if (series->precision > 0 && !read_settings(series, &settings, fault)) return false;
    }
  }
  return true;
}

static uint32_t *allocate_once(number_model *m, uint32_t **numbers, size_t count) {
  if (!*numbers) *numbers = ans_scratch(m->body->work, count * sizeof **numbers);
  return *numbers;
}

static bool decode_series(number_model *m, const ans_series *series, ans_mixed_series *mixed) {
  mixed->length = series->length;
  return mixed->result.values && mixed->result.residuals && read_settings(series, &mixed->settings, m->body->fault) &&
         ans_decode_mixed_series(m->body->work, m->engine, mixed);
}

static bool decode_dictionary(number_model *m, const ans_field *field, ans_field_writer *writer) {
  uint32_t *halves[2] = {NULL, NULL};
  uint32_t *residuals = NULL;
  for (unsigned which = ANS_ENTRIES_LOW; which <= ANS_ENTRIES_HIGH; which++) {
    if (field->series[which].precision == 0) continue;
    ans_mixed_series mixed = {.row = 0};
    mixed.result.values = allocate_once(m, &halves[which], field->entry_count);
    mixed.result.residuals = allocate_once(m, &residuals, field->entry_count);
    if (!decode_series(m, &field->series[which], &mixed)) return false;
  }
  return ans_set_entries(m->body->work, writer, halves[ANS_ENTRIES_LOW], halves[ANS_ENTRIES_HIGH]);
}

// A series with a number for each record. `values` may be the array of the series before, since PV[i] is read
// before V[i] is written.
static bool decode_record_series(number_model *m, const ans_series *series, ans_prediction *prediction,
                                 uint32_t *values) {
  const ans_layout *layout = &m->layout;
  bool has_rows = layout->row >= 3 && layout->count >= 4 * layout->row;
  ans_mixed_series mixed = {
      .row = has_rows ? (size_t)layout->row : 0,
      .prediction = prediction,
      .previous = m->previous,
      .older = m->older,
  };
  mixed.result.values = values;
  mixed.result.residuals = allocate_once(m, &m->spare_residuals, layout->count);
  if (!decode_series(m, series, &mixed)) return false;
  m->spare_residuals = m->older.residuals;
  m->older = m->previous;
  m->previous = mixed.result;
  return true;
}

static bool decode_values(number_model *m, const ans_field *field, uint32_t *values) {
  ans_prediction prediction;
  ans_start_prediction(&prediction, &field->predictor, m->layout.count, m->pitch);
  const ans_series *residuals = &field->series[ANS_RESIDUALS];
  if (residuals->precision > 0) return decode_record_series(m, residuals, &prediction, values);
  ans_predict(m->body->work, &prediction, values, 0, m->layout.count);
  return true;
}

static bool decode_field(number_model *m, size_t index, uint8_t *out) {
  const ans_field *field = &m->layout.fields[index];
  const size_t count = m->layout.count;
  uint32_t *values = m->values + index * m->pitch + ANS_VALUES_BEFORE;
  ans_field_writer writer = ans_field_writer_of(m->body->work, &m->layout, field, out);
  if (field->mode == ANS_MODE_DICTIONARY && !decode_dictionary(m, field, &writer)) return false;
  if (!decode_values(m, field, values)) return false;

  uint32_t *halves[2] = {NULL, NULL};
  for (unsigned half = 0; half < 2; half++) {
    const ans_series *series = &field->series[ANS_CORRECTIONS_LOW + half];
    if (series->precision == 0) continue;
    halves[half] = allocate_once(m, &m->corrections[half], count);
    if (!decode_record_series(m, series, NULL, halves[half])) return false;
  }
  for (size_t first = 0; first < count; first += ANS_RECORD_BATCH)
    ans_write_field(&writer, values + first, halves[0] ? halves[0] + first : NULL, halves[1] ? halves[1] + first : NULL,
                    ANS_MIN(ANS_RECORD_BATCH, count - first));
  return true;
}

bool ans_decode_mixed_numbers(ans_body *body, uint8_t *out) {
  number_model m = {.body = body};
  const ans_layout *layout = &m.layout;
  ans_steps steps;
  if (!ans_read_layout(body, &m.layout) || !check_all_settings(layout, body->fault) || !ans_open_steps(body, &steps))
    return false;
  body->streams.symbols_left = layout->head + layout->tail;
  if (!ans_read_edges(body, layout, out)) return false;

  m.pitch = ANS_VALUES_BEFORE + layout->count;
  m.values = ans_zeroed_scratch(body->work, layout->field_count * m.pitch * sizeof *m.values);
  m.engine = ans_create_engine(body->work, &steps, ANS_MIN(layout->count, ANS_MAX_ENGINE_LENGTH));
  if (!m.values || !m.engine) return false;
  for (size_t f = 0; f < layout->field_count; f++)
    if (!decode_field(&m, f, out)) return false;
  return ans_close_steps(&m.engine->steps);
}
