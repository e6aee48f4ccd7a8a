// One step of rANS with fixed accuracy, which blocks, mixing and messages all use. See docs/format.md.

#ifndef ANS_RANS_H
#define ANS_RANS_H

#include "../base/bits.h"

// Returns the state after a symbol with the frequency f. `offset` is slot - c, and `log` and `accuracy` are the
// page's r and k. The state is always from 2^(r+k) to 2^(r+k+1) - 1, so x is never 0 and w is at most r.
ANS_INLINE uint32_t ans_rans_step(uint32_t state, uint32_t f, uint32_t offset, unsigned log, unsigned accuracy,
                                  ans_bits *in) {
  uint32_t x = (state >> log) * f + offset;
  unsigned width = log + accuracy - ans_log2(x);
  return (x << width) + ans_read_bits(in, width);
}

// Consumes the start of a payload: up to seven zero bits and a one bit.
ANS_INLINE bool ans_skip_payload_padding(ans_bits *in, ans_fault *fault) {
  return ans_read_unary(in, 8) < 8 || ans_corrupt(fault, "a payload is missing, or starts with a zero byte");
}

#endif
