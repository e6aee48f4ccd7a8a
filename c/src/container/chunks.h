// Decodes and verifies one chunk, and keeps what later chunks of its frame may need.
// See "Chunks" in docs/format.md.

#ifndef ANS_CHUNKS_H
#define ANS_CHUNKS_H

#include "../methods/copies/window.h"
#include "../methods/messages/history.h"
#include "headers.h"

// What a chunk may refer to outside itself.
typedef struct ans_references {
  uint64_t max_window;
  const uint8_t *base; // NULL if none was given.
  size_t base_size;
  bool is_base_hashed;
  uint64_t base_hash;
  ans_dictionary *dictionary; // NULL if none was given.
  ans_history *history;       // NULL until the first message.
  ans_window window;
} ans_references;

// Checks a frame's window, base and dictionary against what the decoder was given.
bool ans_check_frame(ans_references *references, const ans_frame *frame, ans_fault *fault);

// Decodes the chunk at the cursor. `rest` is its body and checksum. If `keeps_output` is set, the frame's earlier
// bytes lie right before `out`. After a fault, `out` holds zeros.
bool ans_decode_chunk(ans_workspace *work, ans_references *references, const ans_cursor *cursor,
                      const ans_header *header, const uint8_t *rest, uint8_t *out, bool keeps_output);

void ans_free_references(ans_workspace *work, ans_references *references);

#endif
