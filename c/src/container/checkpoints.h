// Places that a seekable decoder has passed, and from which it can start decoding again.

#ifndef ANS_CHECKPOINTS_H
#define ANS_CHECKPOINTS_H

#include "../base/workspace.h"
#include "headers.h"

typedef struct ans_checkpoints {
  ans_buffer cursors; // In the order of their positions.
  size_t count;
  unsigned thinnings; // Each doubles the least distance between two.
} ans_checkpoints;

// Remembers the cursor before this chunk, if decoding can start there and no other checkpoint is near.
bool ans_offer_checkpoint(ans_workspace *work, ans_checkpoints *checkpoints, const ans_cursor *cursor,
                          const ans_header *chunk);

// The last checkpoint at or before this position in the original. At worst, that is the start of the input.
ans_cursor ans_find_checkpoint(const ans_checkpoints *checkpoints, uint64_t position);

#endif
