#include "predict.h"

void ans_start_prediction(ans_prediction *prediction, const ans_predictor *predictor, size_t record_count,
                          size_t pitch) {
  prediction->unread = *predictor;
  prediction->has_stretches = predictor->stretch_count > 0;
  prediction->record_count = record_count;
  prediction->pitch = pitch;
  prediction->stretch.end = 0;
}

static void predict_plainly(const ans_stretch *stretch, uint32_t *values, size_t count, size_t pitch) {
  for (uint32_t *value = values; value < values + count; value++)
    *value += value[-1] + (uint32_t)(ans_weighted_sum(stretch, value, pitch) >> stretch->shift);
}

void ans_predict(const ans_workspace *work, ans_prediction *prediction, uint32_t *values, size_t first, size_t count) {
  if (!prediction->has_stretches) {
    uint32_t centre = prediction->unread.centre;
    for (size_t i = 0; i < count; i++) values[i] += centre;
    return;
  }
  for (size_t done = 0; done < count;) {
    const ans_stretch *stretch = ans_stretch_at(prediction, first + done);
    size_t run = ANS_MIN(count, stretch->end - first) - done;
    size_t fast = work->fast ? run - run % 8 : 0;
    if (fast > 0) ans_predict_fast(work, stretch, values + done, fast, prediction->pitch);
    predict_plainly(stretch, values + done + fast, run - fast, prediction->pitch);
    done += run;
  }
}
