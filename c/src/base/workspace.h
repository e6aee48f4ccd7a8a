// What every stage of one decoder shares: its fault, its memory, and which fast paths it may take.

#ifndef ANS_WORKSPACE_H
#define ANS_WORKSPACE_H

#include "fault.h"

// Scratch memory is followed by this many spare bytes, so that a fast path may read or write whole vectors.
enum { ANS_SLACK = 32 };

// Memory that is kept from chunk to chunk, and grows on demand.
typedef struct ans_buffer {
  void *memory;
  size_t capacity;
} ans_buffer;

typedef struct ans_scratch_block ans_scratch_block;

typedef struct ans_workspace {
  ans_fault fault;
  bool fast; // Fast paths in portable C may replace the plain code.
  bool avx2; // So may those in AVX2.

  void *(*allocate)(void *context, size_t size);
  void (*release)(void *context, void *memory);
  void *allocator_context;

  ans_scratch_block *scratch; // The top of a stack of allocations.
  ans_scratch_block *kept;    // Released blocks that wait for reuse.
  size_t kept_bytes;
  ans_buffer slots; // The decoding tables of the current block.
} ans_workspace;

void ans_workspace_init(ans_workspace *work, const ans_options *options);
void ans_workspace_free(ans_workspace *work);

// Every function that allocates returns NULL or false on failure, and records ANS_OUT_OF_MEMORY.
void *ans_allocate(ans_workspace *work, size_t size);
void ans_release(ans_workspace *work, void *memory);

// Makes room for `size` bytes. If the buffer has to move, only its first `keep` bytes move with it.
bool ans_reserve(ans_workspace *work, ans_buffer *buffer, size_t size, size_t keep);

// Scratch memory needs no cleanup on each error path: ans_release_scratch frees all that was allocated since
// `work->scratch` had the value `mark`. Each chunk and each part does that when it ends.
void *ans_scratch(ans_workspace *work, size_t size);
void *ans_zeroed_scratch(ans_workspace *work, size_t size);
void ans_release_scratch(ans_workspace *work, const ans_scratch_block *mark);

#endif
