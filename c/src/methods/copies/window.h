// The latest bytes of a frame, which copies may take. See "Sources" in docs/format/copies.md.

#ifndef ANS_WINDOW_H
#define ANS_WINDOW_H

#include "../../base/workspace.h"

// A ring of pages, each allocated when the frame first reaches it. So memory follows the bytes that have really
// been decoded, whatever window the frame states, and growing never needs room for a second copy.
typedef struct ans_window {
  ans_buffer pages;  // An array of pointers.
  size_t page_count; // Allocated so far.
  uint64_t ring_pages;
  // If the caller keeps the whole output in one piece, the frame's first byte in it. No pages are then needed.
  const uint8_t *frame;
} ans_window;

// Empties the window for a frame that states this size. `frame` may be NULL.
void ans_start_window(ans_window *window, uint64_t size, const uint8_t *frame);

// Adds the bytes at `offset` in the frame, which must follow those added before.
bool ans_add_to_window(ans_workspace *work, ans_window *window, uint64_t offset, const uint8_t *bytes, size_t size);

// Copies out bytes that have been added, and that are still within the window.
void ans_read_window(const ans_window *window, uint64_t offset, uint8_t *out, size_t size);

void ans_free_window(ans_workspace *work, ans_window *window);

#endif
