// A chunk of copies. See docs/format/copies.md.

#ifndef ANS_COPIES_H
#define ANS_COPIES_H

#include "../body.h"
#include "window.h"

// As the chunk's checksum covers it: `check`, the six sizes, and the six parts.
typedef struct ans_delta {
  const uint8_t *bytes; // In scratch memory.
  size_t size;
} ans_delta;

typedef struct ans_copy_sources {
  const uint8_t *base;
  size_t base_size; // 0 if the frame names no base.
  const ans_window *window;
  uint64_t window_size;
  uint64_t offset; // Of the chunk in its frame.
} ans_copy_sources;

bool ans_read_delta(ans_workspace *work, const ans_coded *chunk, ans_delta *delta);

bool ans_apply_delta(const ans_delta *delta, const ans_copy_sources *sources, uint8_t *out, size_t size,
                     ans_fault *fault);

// The low 32 bits of the XXH64 that the original bytes should have.
ANS_INLINE uint32_t ans_delta_check(const ans_delta *delta) { return (uint32_t)ans_load(delta->bytes, 4); }

#endif
