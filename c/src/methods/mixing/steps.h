// The rANS coder under the mixing models. See "Steps" in docs/format/mixing.md.

#ifndef ANS_STEPS_H
#define ANS_STEPS_H

#include "../../entropy/rans.h"
#include "../body.h"

enum { ANS_STEP_LOG = 16, ANS_STEP_SLOTS = 1 << ANS_STEP_LOG };

// After a fault, steps go on yielding symbols, so a model need only look at the fault once for each of its own.
typedef struct ans_steps {
  ans_fault *fault;
  ans_bits bits;
  unsigned accuracy;
  uint32_t state;
  size_t left_in_span;
  size_t left_after_span;
} ans_steps;

// Reads the last fields of the body: the number of steps, and the spans.
bool ans_open_steps(ans_body *body, ans_steps *steps);

// Checks that the model took every step, and that the spans are used up.
bool ans_close_steps(ans_steps *steps);

void ans_start_next_span(ans_steps *steps);

// Counts a step, and returns its slot.
ANS_INLINE uint32_t ans_begin_step(ans_steps *steps) {
  if (ANS_UNLIKELY(steps->left_in_span == 0)) ans_start_next_span(steps);
  steps->left_in_span--;
  return steps->state % ANS_STEP_SLOTS;
}

// The page's `bit(ones)`. `ones` is 1 to 65,535.
ANS_INLINE unsigned ans_step_bit(ans_steps *steps, uint32_t ones) {
  uint32_t slot = ans_begin_step(steps);
  uint32_t zeros = ANS_STEP_SLOTS - ones;
  unsigned bit = slot >= zeros;
  steps->state = ans_rans_step(steps->state, bit ? ones : zeros, bit ? slot - zeros : slot, ANS_STEP_LOG,
                               steps->accuracy, &steps->bits);
  return bit;
}

// The page's `uniform(width)`.
ANS_INLINE uint32_t ans_step_uniform(ans_steps *steps, unsigned width) {
  uint32_t slot = ans_begin_step(steps);
  uint32_t f = ANS_STEP_SLOTS >> width;
  steps->state = ans_rans_step(steps->state, f, slot & (f - 1), ANS_STEP_LOG, steps->accuracy, &steps->bits);
  return slot >> (ANS_STEP_LOG - width);
}

#endif
