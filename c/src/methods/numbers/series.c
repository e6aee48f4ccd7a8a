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

// One neighbour at a time, so that the compiler can use vectors for each loop.
ANS_INLINE void sum_neighbours(const context_source *from, size_t start, size_t count, uint8_t *out) {
  const ans_series *series = from->series;
  uint16_t sums[ANS_BATCH];
  memset(sums, 0, count * sizeof *sums);
  for (unsigned n = 0; n < series->neighbour_count; n++) {
    size_t lag = series->neighbours[n].lag;
    const uint8_t *tokens = *(from->latest - series->neighbours[n].back);
    for (size_t i = lag > start ? lag - start : 0; i < count; i++)
      sums[i] = (uint16_t)(sums[i] + tokens[start + i - lag]);
  }
  const bool is_alone = series->neighbour_count == 1;
  for (size_t i = 0; i < count; i++) {
    uint16_t coarse = ANS_MIN((uint16_t)(6 + sums[i] / 4), (uint16_t)(16 + sums[i] / 16));
    out[i] = (uint8_t)(is_alone ? sums[i] : ANS_MIN(sums[i], coarse));
  }
}

ANS_AVX2 static void sum_neighbours_avx2(const context_source *from, size_t start, size_t count, uint8_t *out) {
  sum_neighbours(from, start, count, out);
}

static void contexts_from_neighbours(void *state, size_t start, size_t count, uint8_t *out) {
  const context_source *from = state;
  if (from->work->avx2) sum_neighbours_avx2(from, start, count, out);
  else sum_neighbours(from, start, count, out);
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

  reader->series = series;
  reader->tokens = tokens;
  reader->raw = series->raw;
  build_token_table(reader, series);
  return reader;
}

void ans_read_numbers(const ans_workspace *work, ans_series_reader *reader, uint32_t *numbers, size_t count) {
  if (!reader) {
    memset(numbers, 0, count * sizeof *numbers);
    return;
  }
  size_t done = 0;
#if ANS_HAS_AVX2
  if (work->avx2) done = ans_read_numbers_avx2(reader, numbers, count);
#else
  (void)work;
#endif
  const uint8_t *tokens = reader->tokens;
  ans_bits raw = reader->raw;
  for (size_t i = done; i < count; i++) numbers[i] = ans_number_of_token(reader, tokens[i], &raw);
  reader->raw = raw;
  reader->tokens += count;
}

bool ans_close_series(const ans_series_reader *reader, ans_fault *fault) {
  return !reader || ans_bytes_read(&reader->raw) == reader->raw.size ||
         ans_corrupt(fault, "the raw bits of a series run out, or are left over");
}
