// Adds predictions to residuals. See "Predictors" in docs/format/numbers.md.

#ifndef ANS_PREDICT_H
#define ANS_PREDICT_H

#include "layout.h"

// The values of each field lie in an array of their own, and these arrays lie `pitch` values apart. Each array is
// preceded by this many values that may be read, of which the last is value[-1].
enum { ANS_VALUES_BEFORE = 8 };

// A predictor at work on one field.
typedef struct ans_prediction {
  ans_predictor unread; // Its stretches are those that are still to come.
  bool has_stretches;
  size_t record_count;
  size_t pitch;
  ans_stretch stretch;
} ans_prediction;

void ans_start_prediction(ans_prediction *prediction, const ans_predictor *predictor, size_t record_count,
                          size_t pitch);

// The stretch of `record`. Records must be asked for in order.
ANS_INLINE const ans_stretch *ans_stretch_at(ans_prediction *prediction, size_t record) {
  if (record == prediction->stretch.end)
    ans_next_stretch(&prediction->unread, prediction->record_count, &prediction->stretch);
  return &prediction->stretch;
}

// The page's `sum`, for the value that will be stored at `value`.
ANS_INLINE int32_t ans_weighted_sum(const ans_stretch *stretch, const uint32_t *value, size_t pitch) {
  uint32_t sum = stretch->bias;
  for (unsigned t = 0; t < stretch->term_count; t++)
    sum += stretch->weights[t] * *(value - (stretch->terms[t].back * pitch + stretch->terms[t].lag));
  return (int32_t)sum;
}

// Turns the residuals of `count` records into their values, in place. `values` points at that of record `first`.
void ans_predict(const ans_workspace *work, ans_prediction *prediction, uint32_t *values, size_t first, size_t count);

// The fast path, for records within one stretch. `count` is a multiple of 8.
void ans_predict_fast(const ans_workspace *work, const ans_stretch *stretch, uint32_t *values, size_t count,
                      size_t pitch);

#endif
