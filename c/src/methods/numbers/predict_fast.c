// The fast path of prediction. It matches predict_plainly in predict.c, since sums modulo 2^32 may be reordered.
//
// Each value depends on those just before it, so the terms are split in two:
//
//   - A near term is one of the last eight values of the same field. Those are added one record at a time.
//   - A far term is any other. It is known ahead for a whole run of records, so the compiler can use vectors.

#include "predict.h"

enum { NEAR = ANS_VALUES_BEFORE, SHORT_RUN = 8, MAX_RUN = 32 };

typedef struct split_terms {
  uint32_t near_weights[NEAR]; // For the lags 1 to 8.
  size_t greatest_near_lag;
  size_t far_count;
  size_t far_distances[ANS_MAX_TERMS];
  uint32_t far_weights[ANS_MAX_TERMS];
  size_t run; // SHORT_RUN or MAX_RUN, and no more than any far lag within the same field.
} split_terms;

static void split(const ans_stretch *stretch, size_t pitch, split_terms *terms) {
  memset(terms->near_weights, 0, sizeof terms->near_weights);
  terms->greatest_near_lag = terms->far_count = 0;
  terms->run = MAX_RUN;
  for (unsigned t = 0; t < stretch->term_count; t++) {
    ans_source source = stretch->terms[t];
    if (stretch->weights[t] == 0) continue;
    if (source.back == 0 && source.lag <= NEAR) {
      terms->near_weights[source.lag - 1] += stretch->weights[t];
      terms->greatest_near_lag = ANS_MAX(terms->greatest_near_lag, source.lag);
      continue;
    }
    if (source.back == 0 && source.lag < MAX_RUN) terms->run = SHORT_RUN;
    terms->far_distances[terms->far_count] = source.back * pitch + source.lag;
    terms->far_weights[terms->far_count++] = stretch->weights[t];
  }
}

// With a constant `count`, the sums stay in registers from term to term.
ANS_INLINE void sum_far_terms(const split_terms *terms, uint32_t bias, const uint32_t *values, size_t count,
                              uint32_t *restrict sums) {
  uint32_t partial[MAX_RUN];
  for (size_t i = 0; i < count; i++) partial[i] = bias;
  for (size_t t = 0; t < terms->far_count; t++) {
    const uint32_t *source = values - terms->far_distances[t];
    const uint32_t weight = terms->far_weights[t];
    for (size_t i = 0; i < count; i++) partial[i] += weight * source[i];
  }
  memcpy(sums, partial, count * sizeof *sums);
}

// Finishes a run. `order` is a constant that is at least the greatest near lag.
ANS_INLINE void add_near_terms(const split_terms *terms, unsigned shift, const uint32_t *sums, uint32_t *values,
                               size_t count, size_t order) {
  uint32_t latest = values[-1];
  ANS_UNROLL
  for (size_t i = 0; i < count; i++) {
    uint32_t sum = sums[i];
    ANS_UNROLL
    for (size_t lag = order; lag > 1; lag--) sum += terms->near_weights[lag - 1] * *(values + i - lag);
    // `latest` is ready last, so as little as possible may wait for it.
    ANS_KEEP_ORDER(sum);
    if (order > 0) sum += terms->near_weights[0] * latest;
    uint32_t change = (uint32_t)((int32_t)sum >> shift);
    uint32_t ready_first = values[i] + (order > 0 ? latest : change);
    ANS_KEEP_ORDER(ready_first);
    values[i] = latest = ready_first + (order > 0 ? change : latest);
  }
}

ANS_INLINE void predict_in_runs(const split_terms *terms, const ans_stretch *stretch, uint32_t *values, size_t count,
                                size_t order) {
  const unsigned shift = stretch->shift;
  const uint32_t bias = stretch->bias;
  uint32_t sums[MAX_RUN];
  for (; terms->run == MAX_RUN && count >= MAX_RUN; count -= MAX_RUN, values += MAX_RUN) {
    sum_far_terms(terms, bias, values, MAX_RUN, sums);
    add_near_terms(terms, shift, sums, values, MAX_RUN, order);
  }
  for (; count >= SHORT_RUN; count -= SHORT_RUN, values += SHORT_RUN) {
    sum_far_terms(terms, bias, values, SHORT_RUN, sums);
    add_near_terms(terms, shift, sums, values, SHORT_RUN, order);
  }
}

ANS_INLINE void predict(const ans_stretch *stretch, uint32_t *values, size_t count, size_t pitch) {
  split_terms terms;
  split(stretch, pitch, &terms);
  switch (terms.greatest_near_lag) {
    case 0: predict_in_runs(&terms, stretch, values, count, 0); break;
    case 1: predict_in_runs(&terms, stretch, values, count, 1); break;
    case 2: predict_in_runs(&terms, stretch, values, count, 2); break;
    case 3:
    case 4: predict_in_runs(&terms, stretch, values, count, 4); break;
    default: predict_in_runs(&terms, stretch, values, count, NEAR); break;
  }
}

ANS_AVX2 static void predict_avx2(const ans_stretch *stretch, uint32_t *values, size_t count, size_t pitch) {
  predict(stretch, values, count, pitch);
}

void ans_predict_fast(const ans_workspace *work, const ans_stretch *stretch, uint32_t *values, size_t count,
                      size_t pitch) {
  if (work->avx2) predict_avx2(stretch, values, count, pitch);
  else predict(stretch, values, count, pitch);
}
