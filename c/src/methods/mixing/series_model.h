// Decodes one series under the mixing model for numbers: the four parts from "Forecast" to "Learning" in
// docs/format/mixing.md.

#ifndef ANS_SERIES_MODEL_H
#define ANS_SERIES_MODEL_H

#include "../numbers/predict.h"
#include "engine.h"

// The engine starts for the lesser of this and the length of the series.
enum { ANS_MAX_ENGINE_LENGTH = 1 << 16 };

// What the raw bytes of a series hold.
typedef struct ans_series_settings {
  unsigned learning;
  int32_t refining;
  bool exact;
  ans_tree tree;
} ans_series_settings;

// The page's V and R, modulo 2^32. A pointer that is NULL stands for zeros.
typedef struct ans_mixed_numbers {
  uint32_t *values;
  uint32_t *residuals;
} ans_mixed_numbers;

typedef struct ans_mixed_series {
  ans_series_settings settings;
  size_t length;
  size_t row;                 // 0 unless the page's `rows` holds.
  ans_prediction *prediction; // NULL for corrections and entries.
  ans_mixed_numbers previous; // PV and P.
  ans_mixed_numbers older;    // Its residuals are Q.
  ans_mixed_numbers result;
} ans_mixed_series;

bool ans_decode_mixed_series(ans_workspace *work, ans_engine *engine, const ans_mixed_series *series);

#endif
