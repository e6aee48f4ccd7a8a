#include "series_model.h"

enum { FILTER_TAPS = 16, NEIGHBOURS = 4, MAX_SIZE = (1 << 25) - 1, MAX_UNIFORM_BITS = 15 };

typedef struct series_model {
  const ans_mixed_series *series;
  ans_engine *engine;
  size_t up;
  size_t neighbours[NEIGHBOURS]; // The page's n1 to n4.
  uint32_t *sizes;               // The page's S, in a ring that reaches `up` positions back.
  size_t size_mask;
  int16_t filter[FILTER_TAPS];
  int32_t trend;
  size_t i;
} series_model;

// What is known about number i before it is decoded.
typedef struct forecast {
  uint32_t guess;
  uint32_t expected;
  int32_t fraction;
  uint32_t local;
  unsigned local_log;        // The page's e.
  int16_t taps[FILTER_TAPS]; // The page's x: from -4096 to 4096.
} forecast;

static uint32_t before(const series_model *m, const uint32_t *numbers, size_t lag) {
  return numbers && m->i >= lag ? numbers[m->i - lag] : 0;
}

static uint32_t value_before(const series_model *m, size_t lag) { return before(m, m->series->result.values, lag); }

static uint32_t residual_before(const series_model *m, size_t lag) {
  return before(m, m->series->result.residuals, lag);
}

static uint32_t size_before(const series_model *m, size_t lag) {
  return m->i >= lag ? m->sizes[(m->i - lag) & m->size_mask] : 0;
}

static bool is_negative(uint32_t x) { return x >> 31; }

static uint32_t size_of(uint32_t x) { return ANS_MIN(is_negative(x) ? 0 - x : x, MAX_SIZE); }

static uint32_t grade(uint32_t x, unsigned bits) {
  unsigned log = ans_log2(x);
  return ((log - 1) << bits) + (uint32_t)((uint64_t)x << bits >> log);
}

static uint32_t signed_grade(uint32_t x, unsigned bits) {
  uint32_t magnitude = grade(size_of(x) + 1, bits);
  return is_negative(x) ? 0 - magnitude : magnitude;
}

static unsigned token_of(uint32_t x) {
  uint32_t magnitude = is_negative(x) ? ~x : x;
  unsigned width = ans_log2(magnitude | 4) - 2;
  unsigned t = 4 * width + (magnitude >> width);
  return is_negative(x) ? 127 - t : 128 + t;
}

// The filter's correction to the guess, in 256ths.
static int64_t refine(const series_model *m, forecast *f) {
  const size_t up = m->up;
  const size_t value_lags[] = {1, 2, 3, up - 2, up - 1, up, up + 1, 2 * up};
  const size_t residual_lags[] = {1, 2, up - 2, up - 1, up, up + 1};
  uint32_t differences[FILTER_TAPS];
  uint32_t *next = differences;
  for (size_t j = 0; j < sizeof value_lags / sizeof *value_lags; j++)
    *next++ = value_before(m, value_lags[j]) - f->guess;
  for (size_t j = 0; j < sizeof residual_lags / sizeof *residual_lags; j++)
    *next++ = residual_before(m, residual_lags[j]);
  *next++ = before(m, m->series->previous.residuals, 0);
  *next = before(m, m->series->older.residuals, 0);

  f->local_log = ans_log2(f->local + 8);
  uint32_t sum = 0;
  for (int j = 0; j < FILTER_TAPS; j++) {
    f->taps[j] = (int16_t)((ans_clamp((int32_t)differences[j], (int64_t)2 << f->local_log) * 2048) >> f->local_log);
    sum += (uint32_t)(f->taps[j] * m->filter[j]);
  }
  return ((int32_t)sum * ((int64_t)1 << f->local_log)) >> 18;
}

// "Forecast"
static void make_forecast(const series_model *m, forecast *f) {
  const ans_mixed_series *series = m->series;
  ans_prediction *prediction = series->prediction;
  int64_t fine = 128;
  f->guess = prediction ? prediction->unread.centre : 0;
  if (prediction && prediction->has_stretches) {
    const ans_stretch *stretch = ans_stretch_at(prediction, m->i);
    int32_t sum = ans_weighted_sum(stretch, series->result.values + m->i, prediction->pitch);
    f->guess = value_before(m, 1) + (uint32_t)(sum >> stretch->shift);
    if (stretch->shift > 0) fine = ((256 * (int64_t)sum) >> stretch->shift) & 255;
  }
  f->local = size_before(m, 1);
  if (series->row > 0) f->local = (2 * f->local + size_before(m, m->up) + size_before(m, m->up - 2)) >> 2;
  if (series->settings.refining > 0) fine += refine(m, f);
  f->expected = f->guess + (uint32_t)(fine >> 8);
  f->fraction = (int32_t)(fine & 255);
}

// "Contexts". Returns the page's `scale`.
static unsigned set_contexts(const series_model *m, const forecast *f) {
  uint32_t to[NEIGHBOURS];
  uint32_t residuals[NEIGHBOURS];
  for (int n = 0; n < NEIGHBOURS; n++) {
    to[n] = value_before(m, m->neighbours[n]) - f->expected;
    residuals[n] = residual_before(m, m->neighbours[n]);
  }
  uint32_t near =
      5 * (size_of(residuals[0]) + size_of(residuals[1])) + 3 * (size_of(residuals[2]) + size_of(residuals[3]));
  uint32_t level = grade(((near + 3 * f->local) >> 2) + 4, 3);
  unsigned scale = level >> 1;
  uint32_t p = before(m, m->series->previous.residuals, 0);
  uint32_t q = before(m, m->series->older.residuals, 0);

  uint32_t *contexts = m->engine->contexts;
  contexts[0] = ans_join(level, (uint32_t)f->fraction >> 6);
  contexts[2] = ans_join(signed_grade(residuals[0], 1), signed_grade(residuals[1], 1));
  contexts[3] = ans_join(256 * signed_grade(p, 1) + signed_grade(q, 0), scale >> 2);
  contexts[7] = ans_join(ans_join(ans_join(to[0], to[1]), to[2]), to[3]);
  if (m->series->settings.exact) {
    contexts[1] = ans_join(f->expected, before(m, m->series->previous.values, 0));
    contexts[4] = ans_join(p, q);
    contexts[5] = ans_join(0, residual_before(m, 1));
    contexts[6] = ans_join(0, 0);
  } else {
    contexts[1] = ans_join(grade(near + 4, 1), grade(f->local + 4, 2));
    contexts[4] = ans_join(signed_grade(to[0], 1), signed_grade(to[1], 1));
    contexts[5] = ans_join(0, (uint32_t)((int32_t)f->expected >> (ANS_MAX(scale >> 2, 6) - 6)));
    contexts[6] = ans_join(grade((uint32_t)m->trend + 4, 3), grade(f->local + 4, 1));
  }
  return scale;
}

// Appends `width` bits to the magnitude, each as a decision of the engine.
static uint32_t decide_low_bits(ans_engine *engine, unsigned token, uint32_t magnitude, unsigned width) {
  unsigned node = ANS_NODES;
  for (unsigned left = width; left-- > 0;) {
    if (node >= ANS_NODES) {
      ans_find_slots(engine, ans_join(token + 1, magnitude));
      node = 1;
    }
    unsigned y = ans_decide(engine, node, 3, 256 + left, 256 + token, 256 + width - left);
    node = 2 * node + y;
    magnitude = 2 * magnitude + y;
  }
  return magnitude;
}

// Appends `width` bits to the magnitude, as they are.
static uint32_t read_low_bits(ans_steps *steps, uint32_t magnitude, unsigned width) {
  while (width > 0) {
    unsigned some = ANS_MIN(width, MAX_UNIFORM_BITS);
    magnitude = (magnitude << some) + ans_step_uniform(steps, some);
    width -= some;
  }
  return magnitude;
}

// "Residual"
static uint32_t decode_residual(const series_model *m, const forecast *f, unsigned scale) {
  const ans_series_settings *settings = &m->series->settings;
  int hint = (int)token_of(value_before(m, 1) - f->expected);
  unsigned token = ans_decide_symbol(m->engine, &settings->tree, hint, 2 * scale, token_of(f->guess - f->expected));
  unsigned t = token >= 128 ? token - 128 : 127 - token;
  unsigned width = ANS_MAX(t >> 2, 1) - 1;
  uint32_t top = t - 4 * width;
  uint32_t magnitude =
      settings->exact ? decide_low_bits(m->engine, token, top, width) : read_low_bits(&m->engine->steps, top, width);
  return token >= 128 ? magnitude : ~magnitude;
}

// "Learning"
static void learn(series_model *m, const forecast *f, uint32_t residual) {
  int32_t size = (int32_t)(16 * size_of(residual));
  m->sizes[m->i & m->size_mask] = f->local + (uint32_t)((size - (int32_t)f->local) >> (m->series->row > 0 ? 2 : 4));
  m->trend += (size - m->trend) >> 6;

  int32_t refining = m->series->settings.refining;
  if (refining == 0) return;
  int32_t energy = 0;
  for (int j = 0; j < FILTER_TAPS; j++) energy += f->taps[j] * f->taps[j];
  int32_t error = (int32_t)ans_clamp((8 * (256 * (int64_t)(int32_t)residual + 128 - f->fraction)) >> f->local_log, 256);
  int32_t gain = (error * ((refining << 20) / ((energy >> 8) + 2048))) >> 8;
  for (int j = 0; j < FILTER_TAPS; j++) m->filter[j] = ans_saturate(m->filter[j] + ((f->taps[j] * gain + 16384) >> 15));
}

bool ans_decode_mixed_series(ans_workspace *work, ans_engine *engine, const ans_mixed_series *series) {
  size_t row = series->row;
  series_model m = {.series = series, .engine = engine, .up = 7, .neighbours = {1, 2, 3, 4}};
  if (row > 0)
    m = (series_model){.series = series, .engine = engine, .up = row, .neighbours = {1, row, row - 1, row + 1}};
  const ans_scratch_block *mark = work->scratch;
  m.size_mask = ((size_t)1 << ans_log2_up(m.up)) - 1;
  m.sizes = ans_scratch(work, (m.size_mask + 1) * sizeof *m.sizes);
  if (!m.sizes) return false;
  ans_start_engine(engine, ANS_MIN(series->length, ANS_MAX_ENGINE_LENGTH), series->settings.learning);

  forecast f = {0};
  for (; m.i < series->length && !ans_failed(&work->fault); m.i++) {
    make_forecast(&m, &f);
    uint32_t residual = decode_residual(&m, &f, set_contexts(&m, &f));
    series->result.residuals[m.i] = residual;
    series->result.values[m.i] = f.expected + residual;
    learn(&m, &f, residual);
  }
  ans_release_scratch(work, mark);
  return !ans_failed(&work->fault);
}
