#include "workspace.h"

#include <stdlib.h>

struct ans_scratch_block {
  ans_scratch_block *below;
  size_t capacity;
};

// Scratch memory starts on a cache line, so that its vectors and hash slots do not straddle two.
// AddressSanitizer sees only the ends of an allocation, so a build for fuzzing leaves no gap for that.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { ALIGNMENT = 1 };
#else
enum { ALIGNMENT = 64 };
#endif

// Large blocks of scratch memory are kept for reuse, since the system must clear each page of a new one.
enum { LEAST_KEPT_BLOCK = 1 << 16, MAX_KEPT_BYTES = 12 << 20 };

static void *default_allocate(void *context, size_t size) {
  (void)context;
  return malloc(size);
}

static void default_release(void *context, void *memory) {
  (void)context;
  free(memory);
}

static bool processor_has_avx2(void) {
#if ANS_HAS_AVX2
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
#else
  return false;
#endif
}

void ans_workspace_init(ans_workspace *work, const ans_options *options) {
  *work = (ans_workspace){
      .fast = !options->portable,
      .avx2 = !options->portable && processor_has_avx2(),
      .allocate = options->allocate ? options->allocate : default_allocate,
      .release = options->release ? options->release : default_release,
      .allocator_context = options->allocator_context,
  };
}

static void release_kept_blocks(ans_workspace *work) {
  while (work->kept) {
    ans_scratch_block *block = work->kept;
    work->kept = block->below;
    ans_release(work, block);
  }
  work->kept_bytes = 0;
}

void ans_workspace_free(ans_workspace *work) {
  ans_release_scratch(work, NULL);
  release_kept_blocks(work);
  ans_release(work, work->slots.memory);
}

void *ans_allocate(ans_workspace *work, size_t size) {
  void *memory = work->allocate(work->allocator_context, size);
  if (!memory) ans_fail(&work->fault, ANS_OUT_OF_MEMORY, "an allocation failed");
  return memory;
}

void ans_release(ans_workspace *work, void *memory) {
  if (memory) work->release(work->allocator_context, memory);
}

bool ans_reserve(ans_workspace *work, ans_buffer *buffer, size_t size, size_t keep) {
  if (buffer->memory && size <= buffer->capacity) return true;
  size_t capacity = ANS_MAX(ANS_MAX(size, 2 * buffer->capacity), 1);
  void *memory = ans_allocate(work, capacity);
  if (!memory) return false;
  if (buffer->memory) memcpy(memory, buffer->memory, keep);
  ans_release(work, buffer->memory);
  *buffer = (ans_buffer){memory, capacity};
  return true;
}

// Takes the smallest kept block that is large enough, unless most of it would be wasted.
static ans_scratch_block *take_kept_block(ans_workspace *work, size_t size) {
  ans_scratch_block **best = NULL;
  for (ans_scratch_block **link = &work->kept; *link; link = &(*link)->below)
    if ((*link)->capacity >= size && (!best || (*link)->capacity < (*best)->capacity)) best = link;
  if (!best || (*best)->capacity / 2 > size) return NULL;
  ans_scratch_block *block = *best;
  *best = block->below;
  work->kept_bytes -= block->capacity;
  return block;
}

static ans_scratch_block *new_block(ans_workspace *work, size_t size) {
  // If the kept blocks fill their allowance and none fits, they are of no use for this data.
  if (work->kept_bytes + size > MAX_KEPT_BYTES) release_kept_blocks(work);
  ans_scratch_block *block = ans_allocate(work, sizeof *block + (ALIGNMENT - 1) + size + ANS_SLACK);
  if (block) block->capacity = size;
  return block;
}

void *ans_scratch(ans_workspace *work, size_t size) {
  ans_scratch_block *block = size >= LEAST_KEPT_BLOCK ? take_kept_block(work, size) : NULL;
  if (!block) block = new_block(work, size);
  if (!block) return NULL;
  block->below = work->scratch;
  work->scratch = block;
  uint8_t *memory = (uint8_t *)(block + 1);
  return memory + (ALIGNMENT - (uintptr_t)memory % ALIGNMENT) % ALIGNMENT;
}

void *ans_zeroed_scratch(ans_workspace *work, size_t size) {
  void *memory = ans_scratch(work, size);
  return memory ? memset(memory, 0, size) : NULL;
}

void ans_release_scratch(ans_workspace *work, const ans_scratch_block *mark) {
  while (work->scratch != mark) {
    ans_scratch_block *block = work->scratch;
    work->scratch = block->below;
    if (block->capacity < LEAST_KEPT_BLOCK || work->kept_bytes + block->capacity > MAX_KEPT_BYTES) {
      ans_release(work, block);
      continue;
    }
    block->below = work->kept;
    work->kept = block;
    work->kept_bytes += block->capacity;
  }
}
