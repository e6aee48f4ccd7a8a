// What ans.h promises about arguments, limits, damage, failed allocations and threads.
// Usage: test-interface FOLDER_OF_SAMPLES

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "every_way.h"
#include "frames.h"

// Between them, these use every method.
static const char *const SAMPLES[] = {
    "good/parts-methods",      "good/parts-depth-3",     "good/columns-keys",     "good/columns-branches",
    "good/numbers-dictionary", "good/mixing-prices",     "good/matches-presets",  "good/pairs",
    "good/copies-sources",     "good/dictionary-tables", "good/messages-example",
};
enum { SAMPLE_COUNT = sizeof SAMPLES / sizeof *SAMPLES, MAX_OUTPUT = 4 * CHUNK_SIZE };

static void wrong_arguments_are_errors(void) {
  uint8_t byte = 0;
  uint64_t size;
  ans_decoder *decoder;
  CHECK(ans_decompress(NULL, 1, NULL, &byte, 1, NULL) == ANS_INVALID_INPUT);
  CHECK(ans_decompress(&byte, 1, NULL, NULL, 1, NULL) == ANS_INVALID_INPUT);
  CHECK(ans_decompress(NULL, 0, NULL, NULL, 0, NULL) == ANS_TRUNCATED);
  CHECK(ans_decompressed_size(NULL, 1, &size) == ANS_INVALID_INPUT);
  CHECK(ans_decompressed_size(&byte, 1, NULL) == ANS_INVALID_INPUT);
  CHECK(ans_decompressed_size(&byte, 1, &size) == ANS_NOT_ANS);
  CHECK(ans_decoder_create(NULL, NULL) == ANS_INVALID_INPUT);
  CHECK(ans_decoder_create(&decoder, &(ans_options){.base_size = 1}) == ANS_INVALID_OPTION && !decoder);
  CHECK(ans_decoder_create(&decoder, &(ans_options){.dictionary_size = 1}) == ANS_INVALID_OPTION);
  CHECK(ans_decoder_next(NULL, &(ans_input){0}, &(ans_event){0}) == ANS_INVALID_INPUT);
  CHECK(ans_decoder_set_range(NULL, 0, 0) == ANS_INVALID_INPUT);
  CHECK(strcmp(ans_status_name((ans_status)15), "UNKNOWN") == 0);
}

static void limits_are_exact(void) {
  blob file = {NULL, 0};
  append_frame(&file, 0, (frame_shape){.chunks = 2, .window = 1000});
  const size_t size = (size_t)2 * CHUNK_SIZE;
  const struct {
    size_t capacity;
    ans_options options;
    ans_status status;
    size_t written;
  } cases[] = {
      {size, {.max_output = size, .max_window = 1000}, ANS_OK, size},
      {size - 1, {0}, ANS_OUTPUT_LIMIT, CHUNK_SIZE},
      {size, {.max_output = size - 1}, ANS_OUTPUT_LIMIT, CHUNK_SIZE},
      {size, {.max_output = ANS_LIMIT_ZERO}, ANS_OUTPUT_LIMIT, 0},
      {size, {.max_window = 999}, ANS_WINDOW_LIMIT, 0},
      {size, {.max_window = ANS_LIMIT_ZERO}, ANS_WINDOW_LIMIT, 0},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    blob out = new_blob(cases[i].capacity);
    CHECK(ans_decompress(out.data, out.size, &out.size, file.data, file.size, &cases[i].options) == cases[i].status);
    CHECK(out.size == cases[i].written && is_original(out, 0));
    free(out.data);
  }
  free(file.data);
}

static void a_damaged_chunk_leaves_no_bytes_and_is_named(void) {
  blob file = {NULL, 0};
  append_frame(&file, 0, (frame_shape){.chunks = 3, .damaged = 2});
  blob out = {calloc(MAX_OUTPUT, 1), 0};
  ans_decoder *decoder;
  CHECK(out.data && ans_decoder_create(&decoder, NULL) == ANS_OK);
  CHECK(ans_decoder_decompress(decoder, out.data, MAX_OUTPUT, &out.size, file.data, file.size) == ANS_CORRUPT);
  CHECK(out.size == CHUNK_SIZE && is_original(out, 0));
  for (size_t i = out.size; i < MAX_OUTPUT; i++) CHECK(out.data[i] == 0);
  CHECK(strcmp(ans_decoder_message(decoder), "damaged data at byte 18: a chunk's checksum does not match") == 0);
  ans_decoder_destroy(decoder);
  free(out.data);
  free(file.data);
}

static void a_chunk_is_released_with_its_last_byte(void) {
  enum { END_OF_FIRST_CHUNK = 18 };
  blob file = {NULL, 0};
  append_frame(&file, 0, (frame_shape){.chunks = 2});
  ans_decoder *decoder;
  CHECK(ans_decoder_create(&decoder, NULL) == ANS_OK);
  for (size_t i = 0; i < END_OF_FIRST_CHUNK; i++) {
    ans_event event;
    CHECK(ans_decoder_next(decoder, &(ans_input){file.data + i, 1, false}, &event) == ANS_OK);
    CHECK(event.type == (i + 1 == END_OF_FIRST_CHUNK ? ANS_OUTPUT : ANS_NEED_INPUT) && event.input_position == i + 1);
  }
  ans_decoder_destroy(decoder);
  free(file.data);
}

// Fails one allocation, and counts those that are not yet released.
typedef struct allocator {
  long until_failure;
  long live;
} allocator;

static void *allocate(void *context, size_t size) {
  allocator *a = context;
  if (a->until_failure-- == 0) return NULL;
  a->live++;
  return malloc(size);
}

static void release(void *context, void *memory) {
  ((allocator *)context)->live--;
  free(memory);
}

static ans_status stream(const test_case *c, ans_decoder *decoder) {
  feeder from = {.file = c->file, .max_piece = 100};
  uint64_t end;
  outcome result = run_decoder(decoder, &from, 0, &end);
  free(result.output.data);
  free(from.piece.data);
  return result.status;
}

static void each_failed_allocation_is_an_error(const test_case *c) {
  for (long failing = 0;; failing++) {
    allocator a = {failing, 0};
    ans_options options = options_for(c);
    options.allocate = allocate;
    options.release = release;
    options.allocator_context = &a;
    ans_decoder *decoder;
    ans_status status = ans_decoder_create(&decoder, &options);
    if (decoder) status = stream(c, decoder);
    bool has_failed = a.until_failure < 0;
    CHECK(status == (has_failed ? ANS_OUT_OF_MEMORY : ANS_OK));
    // The decoder is still good for another try.
    ans_decoder_reset(decoder);
    CHECK(!has_failed || !decoder || stream(c, decoder) == ANS_OK);
    ans_decoder_destroy(decoder);
    CHECK(a.live == 0);
    if (!has_failed) return;
  }
}

// The samples' checksums show whether the output is right.
static void *decode_all(void *cases) {
  for (size_t i = 0; i < SAMPLE_COUNT; i++) {
    outcome result = decode_every_way((const test_case *)cases + i, MAX_OUTPUT);
    CHECK(result.status == ANS_OK);
    free(result.output.data);
  }
  return NULL;
}

static void threads_may_share_their_inputs(test_case *cases) {
  enum { THREADS = 4 };
  pthread_t threads[THREADS];
  for (int i = 0; i < THREADS; i++) CHECK(pthread_create(&threads[i], NULL, decode_all, cases) == 0);
  for (int i = 0; i < THREADS; i++) CHECK(pthread_join(threads[i], NULL) == 0);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  wrong_arguments_are_errors();
  limits_are_exact();
  a_damaged_chunk_leaves_no_bytes_and_is_named();
  a_chunk_is_released_with_its_last_byte();

  test_case cases[SAMPLE_COUNT];
  for (size_t i = 0; i < SAMPLE_COUNT; i++) cases[i] = load_sample(argv[1], SAMPLES[i]);
  for (size_t i = 0; i < SAMPLE_COUNT; i++) each_failed_allocation_is_an_error(&cases[i]);
  threads_may_share_their_inputs(cases);
  for (size_t i = 0; i < SAMPLE_COUNT; i++) free_case(&cases[i]);
  printf("interface: passed\n");
  return 0;
}
