// What the plain and the AVX2 form of "A decision" share.

#ifndef ANS_DECISION_H
#define ANS_DECISION_H

#include "engine.h"

enum { ANS_BOOST_SHIFT = 19, ANS_LEAST_ERROR_TO_LEARN = 768 };

// The page's `rates`, by a counter's count.
static const uint8_t ANS_COUNTER_RATES[ANS_COUNTS] = {171, 102, 73, 57, 47, 39, 34, 30, 23, 18, 14, 11, 8, 6, 5, 4};

// Decodes the decision from the weighted sum of the inputs. `gain` is how far the weights should then move.
ANS_INLINE unsigned ans_decode_decision(ans_engine *engine, int32_t sum, int32_t *gain) {
  uint16_t ones = engine->squash[ANS_MAX_LOGIT + ans_clamp(sum >> 15, ANS_MAX_LOGIT)];
  unsigned y = ans_step_bit(&engine->steps, ones);
  int32_t error = (int32_t)y * ANS_STEP_SLOTS - ones;
  bool learns = error <= -ANS_LEAST_ERROR_TO_LEARN || error >= ANS_LEAST_ERROR_TO_LEARN;
  *gain = learns * ((error * (engine->rate + (engine->boost >> ANS_BOOST_SHIFT))) >> 9);
  engine->boost -= learns * (engine->boost >> 16);
  return y;
}

unsigned ans_decide_avx2(ans_engine *engine, unsigned node, unsigned map, unsigned first, unsigned second,
                         unsigned third);

#endif
