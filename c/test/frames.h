// Writes simple frames, for tests that need a file of a certain shape.

#ifndef TEST_FRAMES_H
#define TEST_FRAMES_H

#include "support.h"

// The original is made of chunks of this size, and each chunk of one byte, repeated.
enum { CHUNK_SIZE = 1 << 16 };

typedef struct frame_shape {
  size_t chunks;
  bool is_stored;  // Otherwise each chunk is one run block, and takes a dozen bytes.
  uint64_t window; // 0 for none.
  size_t damaged;  // The number, from 1, of a chunk with a wrong checksum. 0 for none.
} frame_shape;

// Appends a frame to `file`. Its chunks continue the original from chunk number `first`.
void append_frame(blob *file, size_t first, frame_shape shape);

// Whether `output` is the original from `start` on.
bool is_original(blob output, uint64_t start);

#endif
