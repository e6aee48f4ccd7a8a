#include "checkpoints.h"

// These bound the memory for any length of input. Closer checkpoints mean fewer headers to read after a seek.
enum { MAX_CHECKPOINTS = 4096, FIRST_SPACING = 1 << 16 };

// Whether no chunk from this one on can refer to one before it.
static bool is_fresh_start(const ans_cursor *cursor, const ans_header *chunk) {
  if (cursor->frame.window > 0) return cursor->offset == 0;
  return chunk->starts_history || cursor->history_end <= cursor->offset;
}

bool ans_offer_checkpoint(ans_workspace *work, ans_checkpoints *checkpoints, const ans_cursor *cursor,
                          const ans_header *chunk) {
  ans_cursor *cursors = checkpoints->cursors.memory;
  uint64_t last = checkpoints->count > 0 ? cursors[checkpoints->count - 1].position : 0;
  if (cursor->position < last + ((uint64_t)FIRST_SPACING << checkpoints->thinnings) || !is_fresh_start(cursor, chunk))
    return true;

  if (checkpoints->count == MAX_CHECKPOINTS) {
    checkpoints->count /= 2;
    checkpoints->thinnings++;
    for (size_t i = 0; i < checkpoints->count; i++) cursors[i] = cursors[2 * i + 1];
  }
  size_t used = checkpoints->count * sizeof *cursor;
  if (!ans_reserve(work, &checkpoints->cursors, used + sizeof *cursor, used)) return false;
  cursors = checkpoints->cursors.memory;
  cursors[checkpoints->count++] = *cursor;
  return true;
}

ans_cursor ans_find_checkpoint(const ans_checkpoints *checkpoints, uint64_t position) {
  const ans_cursor *cursors = checkpoints->cursors.memory;
  size_t low = 0;
  size_t high = checkpoints->count;
  while (low < high) {
    size_t middle = (low + high) / 2;
    if (cursors[middle].position <= position) low = middle + 1;
    else high = middle;
  }
  return low > 0 ? cursors[low - 1] : (ans_cursor){.stage = ANS_AT_START};
}
