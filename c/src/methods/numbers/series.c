#include "series.h"

typedef struct context_source {
  const ans_workspace *work;
  const ans_series *series;
  const uint8_t *scales;
  const uint8_t *const *latest;
} context_source;

static void contexts_from_scales(void *state, size_t start, size_t count, uint8_t *out) {
  const context_source *from = state;
  unsigned log = from->series->scale_log;
  for (size_t i = start, end = start + count; i < end;) {
    size_t run = ANS_MIN((((i >> log) + 1) << log), end) - i;
    memset(out + (i - start), from->scales[i >> log], run);
    i += run;
  }
}

static void contexts_from_neighbours(void *state, size_t start, size_t count, uint8_t *out) {
  const context_source *from = state;
  const ans_series *series = from->series;
  for (size_t i = start; i < start + count; i++) {
    unsigned sum = 0;
    for (unsigned n = 0; n < series->neighbour_count; n++) {
      ans_source neighbour = series->neighbours[n];
      if (i >= neighbour.lag) sum += (*(from->latest - neighbour.back))[i - neighbour.lag];
    }
    if (series->neighbour_count > 1) sum = ANS_MIN(sum, ANS_MIN(6 + sum / 4, 16 + sum / 16));
    out[i - start] = (uint8_t)sum;
  }
}

// The least lag of a neighbour within the series itself, or 0 if there is none.
static size_t nearest_own_neighbour(const ans_series *series) {
  size_t nearest = 0;
  for (unsigned n = 0; n < series->neighbour_count; n++) {
    ans_source neighbour = series->neighbours[n];
    if (neighbour.back == 0 && (nearest == 0 || neighbour.lag < nearest)) nearest = neighbour.lag;
  }
  return nearest;
}

static size_t scale_count(const ans_series *series) {
  return series->scale_log > 0 ? ((series->length - 1) >> series->scale_log) + 1 : 0;
}

size_t ans_series_symbols(const ans_series *series) {
  return series->precision > 0 ? scale_count(series) + series->length : 0;
}

static void build_token_table(ans_series_reader *reader, const ans_series *series) {
  unsigned group_log = series->precision + 1;
  for (unsigned token = 0; token < ANS_BYTE_VALUES; token++) {
    unsigned width = ANS_MAX(token >> group_log, 1) - 1;
    bool is_too_wide = width + series->precision >= 31;
    reader->bases[token] = is_too_wide ? 0 : (uint32_t)ans_unzigzag(token - (width << group_log)) << width;
    reader->widths[token] = is_too_wide ? 0 : (uint8_t)width;
  }
  ans_reader frequent = series->frequent;
  for (unsigned i = 0; i < series->frequent_count; i++) {
    reader->bases[255 - i] = ans_read_signed32(&frequent);
    reader->widths[255 - i] = 0;
  }
}

ans_series_reader *ans_open_series(ans_body *body, const ans_series *series, const uint8_t **latest) {
  ans_series_reader *reader = ans_scratch(body->work, sizeof *reader + ans_series_symbols(series));
  if (!reader) return NULL;
  uint8_t *scales = (uint8_t *)(reader + 1);
  uint8_t *tokens = scales + scale_count(series);
  *latest = tokens;

  context_source source = {body->work, series, scales, latest};
  ans_contexts contexts = {.state = &source, .nearest = nearest_own_neighbour(series)};
  if (series->scale_log > 0) contexts.compute = contexts_from_scales;
  if (series->neighbour_count > 0) contexts.compute = contexts_from_neighbours;
  if (!ans_read_stream(&body->streams, scales, scale_count(series), NULL, NULL) ||
      !ans_read_stream(&body->streams, tokens, series->length, contexts.compute ? &contexts : NULL, NULL))
    return NULL;

  reader->tokens = tokens;
  reader->raw = series->raw;
  build_token_table(reader, series);
  return reader;
}

void ans_read_numbers(const ans_workspace *work, ans_series_reader *reader, uint32_t *numbers, size_t count) {
  (void)work;
  if (!reader) {
    memset(numbers, 0, count * sizeof *numbers);
    return;
  }
  const uint8_t *tokens = reader->tokens;
  ans_bits raw = reader->raw;
  for (size_t i = 0; i < count; i++) numbers[i] = reader->bases[tokens[i]] + ans_read_bits(&raw, reader->widths[tokens[i]]);
  reader->raw = raw;
  reader->tokens += count;
}

bool ans_close_series(const ans_series_reader *reader, ans_fault *fault) {
  return !reader || ans_bytes_read(&reader->raw) == reader->raw.size ||
         ans_corrupt(fault, "the raw bits of a series run out, or are left over");
}
