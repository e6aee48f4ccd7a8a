// Decodes the streams of a body, block by block. See "Blocks" in docs/format.md.

#ifndef ANS_STREAMS_H
#define ANS_STREAMS_H

#include "slots.h"

// Symbols that need a pass before or after decoding are taken this many at a time, to stay in the L1 cache.
enum { ANS_BATCH = 4096 };

// Where the contexts of a stream come from: either an array, or a function that works them out.
typedef struct ans_contexts {
  const uint8_t *bytes;

  // Writes the contexts of `count` symbols from `start` on, which only ever rises. `count` is at most ANS_BATCH.
  void (*compute)(void *state, size_t start, size_t count, uint8_t *out);
  void *state;
  // If contexts use earlier symbols of the same stream, the least distance to those, at least 32. Otherwise 0.
  size_t nearest;
} ans_contexts;

// What the streams of one body share.
typedef struct ans_streams {
  ans_workspace *work;
  ans_reader *in;
  ans_codec codec;
  size_t symbols_left; // In all the streams together. The method sets it, and it tells which block is the last.

  enum { ANS_NOTHING_TO_REPEAT, ANS_REPEAT_UNBUILT, ANS_REPEAT_BUILT } repeat;
  ans_table table;  // The latest that was read or predefined.
  ans_slots tables; // The latest that were built.
} ans_streams;

// `contexts` and `predefined` are NULL if the method gives the stream none.
bool ans_read_stream(ans_streams *streams, uint8_t *out, size_t length, const ans_contexts *contexts,
                     const ans_table *predefined);

#endif
