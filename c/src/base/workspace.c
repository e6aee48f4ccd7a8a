#include "workspace.h"

#include <stdlib.h>

struct ans_scratch_block {
  ans_scratch_block *below;
};

// Scratch memory starts on a cache line, so that its vectors and hash slots do not straddle two.
// AddressSanitizer sees only the ends of an allocation, so a build for fuzzing leaves no gap for that.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
enum { ALIGNMENT = 8 };
#else
enum { ALIGNMENT = 64 };
#endif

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

void ans_workspace_free(ans_workspace *work) {
  ans_release_scratch(work, NULL);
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

void *ans_scratch(ans_workspace *work, size_t size) {
  ans_scratch_block *block = ans_allocate(work, ALIGNMENT + size + ANS_SLACK);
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
    ans_release(work, block);
  }
}
