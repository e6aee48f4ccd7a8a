#include "steps.h"

enum { STEPS_PER_SPAN = 1 << 18, MAX_STEPS_PER_BYTE = 64 };

static uint32_t initial_state(const ans_steps *steps) { return (uint32_t)1 << (ANS_STEP_LOG + steps->accuracy); }

bool ans_open_steps(ans_body *body, ans_steps *steps) {
  *steps = (ans_steps){.fault = body->fault, .accuracy = body->streams.codec.accuracy};
  steps->state = initial_state(steps);
  steps->left_after_span = ans_read_size(&body->in, 0, MAX_STEPS_PER_BYTE * body->size,
                                         "a mixed chunk has more than 64 steps for each byte");
  steps->bits.bytes = ans_read_string(&body->in, &steps->bits.size);
  return steps->bits.bytes != NULL;
}

// This also holds before the first span.
static bool check_end_of_span(ans_steps *steps) {
  if (ans_bytes_read(&steps->bits) > steps->bits.size) return ans_corrupt(steps->fault, "the spans end too soon");
  if (steps->bits.position % 8 != 0) return ans_corrupt(steps->fault, "a span ends inside a byte");
  return steps->state == initial_state(steps) || ans_corrupt(steps->fault, "a span does not end in the initial state");
}

void ans_start_next_span(ans_steps *steps) {
  check_end_of_span(steps);
  if (steps->left_after_span == 0) ans_corrupt(steps->fault, "the model takes more steps than its chunk states");
  ans_skip_payload_padding(&steps->bits, steps->fault);
  steps->state = initial_state(steps) + ans_read_bits(&steps->bits, ANS_STEP_LOG + steps->accuracy);
  steps->left_in_span = ans_failed(steps->fault) ? SIZE_MAX : ANS_MIN(steps->left_after_span, STEPS_PER_SPAN);
  steps->left_after_span -= ANS_MIN(steps->left_after_span, STEPS_PER_SPAN);
}

bool ans_close_steps(ans_steps *steps) {
  if (steps->left_in_span > 0 || steps->left_after_span > 0)
    return ans_corrupt(steps->fault, "the model takes fewer steps than its chunk states");
  if (!check_end_of_span(steps)) return false;
  return ans_bytes_read(&steps->bits) == steps->bits.size || ans_corrupt(steps->fault, "bytes follow the last span");
}
