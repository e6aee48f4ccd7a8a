// The fast path of prediction. It matches predict_plainly in predict.c, since sums modulo 2^32 may be reordered.
//
// Each value depends on those just before it, so the terms are split in two:
//
//   - A near term is one of the last eight values of the same field. Those are kept in registers.
//   - A far term is any other. It is known ahead for a whole run of records, so the compiler can use vectors.

#include "predict.h"

enum { NEAR = ANS_VALUES_BEFORE, MAX_RUN = 256 };

typedef struct split_terms {
  uint32_t near_weights[NEAR]; // For the lags 1 to 8.
  size_t greatest_near_lag;
  size_t far_count;
  size_t far_distances[ANS_MAX_TERMS];
  uint32_t far_weights[ANS_MAX_TERMS];
  size_t run; // A multiple of 8 that is no more than any far lag within the same field.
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
    if (source.back == 0) terms->run = ANS_MIN(terms->run, source.lag - source.lag % 8);
    terms->far_distances[terms->far_count] = source.back * pitch + source.lag;
    terms->far_weights[terms->far_count++] = stretch->weights[t];
  }
}

ANS_INLINE void sum_far_terms(const split_terms *terms, uint32_t bias, const uint32_t *values, size_t count,
                              uint32_t *restrict sums) {
  for (size_t i = 0; i < count; i++) sums[i] = bias;
  for (size_t t = 0; t < terms->far_count; t++) {
    const uint32_t *source = values - terms->far_distances[t];
    const uint32_t weight = terms->far_weights[t];
    for (size_t i = 0; i < count; i++) sums[i] += weight * source[i];
  }
}

// `order` is a constant that is at least the greatest near lag.
ANS_INLINE void predict_in_runs(const split_terms *terms, const ans_stretch *stretch, uint32_t *values, size_t count,
                                size_t order) {
  const unsigned shift = stretch->shift;
  for (size_t done = 0; done < count; done += terms->run) {
    size_t run = ANS_MIN(terms->run, count - done);
    uint32_t *next = values + done;
    uint32_t sums[MAX_RUN];
    if (run == 8) sum_far_terms(terms, stretch->bias, next, 8, sums); // These sums fit in one register.
    else sum_far_terms(terms, stretch->bias, next, run, sums);

    uint32_t recent[NEAR];
    ANS_UNROLL
    for (size_t k = 0; k < ANS_MAX(order, 1); k++) recent[k] = *(next - 1 - k);
    for (size_t i = 0; i < run; i++) {
      uint32_t sum = sums[i];
      ANS_UNROLL
      for (size_t k = order; k > 1; k--) sum += terms->near_weights[k - 1] * recent[k - 1];
      // The latest value is ready last, so nothing else may wait for it.
      ANS_KEEP_ORDER(sum);
      if (order > 0) sum += terms->near_weights[0] * recent[0];
      uint32_t rest = order > 0 ? next[i] + recent[0] : next[i] + (uint32_t)((int32_t)sum >> shift);
      ANS_KEEP_ORDER(rest);
      next[i] = rest + (order > 0 ? (uint32_t)((int32_t)sum >> shift) : recent[0]);
      ANS_UNROLL
      for (size_t k = order; k > 1; k--) recent[k - 1] = recent[k - 2];
      recent[0] = next[i];
    }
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

void ans_predict_fast(const ans_workspace *work, const ans_stretch *stretch, uint32_t *values, size_t count, size_t pitch) {
  if (work->avx2) predict_avx2(stretch, values, count, pitch);
  else predict(stretch, values, count, pitch);
}
