#include "every_way.h"

#include <stdlib.h>

#include "../src/base/xxh64.h"

// New memory is filled with a byte that differs between the ways, so they disagree if any lets old bytes out.
static void *allocate_filled(void *fill, size_t size) {
  void *memory = malloc(size);
  return memory ? memset(memory, *(const uint8_t *)fill, size) : NULL;
}

static void release_filled(void *fill, void *memory) {
  (void)fill;
  free(memory);
}

// Each piece is a new allocation, so AddressSanitizer notices a decoder that keeps a pointer to an old one.
static void refill(feeder *from, const ans_event *event) {
  CHECK(from->input.size == 0 && !from->input.last && event->input_hint > 0);
  CHECK(event->type == ANS_SEEK || event->input_position == from->position);
  from->position = (size_t)ANS_MIN(event->input_position, from->file.size);
  size_t size = (size_t)(next_random(&from->random) % from->max_piece) + 1;
  size = ANS_MIN(size, from->file.size - from->position);
  free(from->piece.data);
  from->piece = copy_blob(from->file.data + from->position, size);
  from->position += size;
  from->total_read += size;
  bool is_last = from->position == from->file.size && (size == 0 || next_random(&from->random) % 2);
  from->input = (ans_input){from->piece.data, size, is_last};
}

outcome run_decoder(ans_decoder *decoder, feeder *from, uint64_t start, uint64_t *end) {
  outcome result = {ANS_OK, new_blob(0)};
  ans_event event;
  while ((result.status = ans_decoder_next(decoder, &from->input, &event)) == ANS_OK && event.type != ANS_END) {
    if (event.type != ANS_OUTPUT) {
      refill(from, &event);
      continue;
    }
    CHECK(event.size > 0 && event.position == start + result.output.size);
    uint8_t *larger = realloc(result.output.data, result.output.size + event.size);
    CHECK(larger);
    memcpy(larger + result.output.size, event.data, event.size);
    result.output = (blob){larger, result.output.size + event.size};
  }
  *end = event.position;
  CHECK((result.status == ANS_OK) == (ans_decoder_message(decoder)[0] == '\0'));
  return result;
}

static feeder feeder_for(const test_case *c, uint64_t *random) {
  size_t max_piece = c->file.size / (1 + (size_t)(next_random(random) % 64)) + 1;
  return (feeder){.file = c->file, .max_piece = max_piece, .random = next_random(random)};
}

static void check_part(outcome part, blob whole, size_t start, size_t length) {
  CHECK(part.output.size == length && memcmp(part.output.data, whole.data + start, length) == 0);
  free(part.output.data);
}

// Ranges within the bytes that are known to be good. With seeking they come in any order, and otherwise rising.
static void check_ranges(const test_case *c, ans_options options, outcome whole, uint64_t *random) {
  ans_decoder *decoder;
  CHECK(ans_decoder_create(&decoder, &options) == ANS_OK);
  feeder from = feeder_for(c, random);
  size_t least = 0;
  uint64_t end;
  for (int i = 0; i < 3 && whole.output.size > 0; i++) {
    size_t start = least + (size_t)(next_random(random) % (whole.output.size - least));
    size_t length = (size_t)(next_random(random) % (whole.output.size - start + 1)) >> next_random(random) % 8;
    CHECK(ans_decoder_set_range(decoder, start, length) == ANS_OK);
    outcome part = run_decoder(decoder, &from, start, &end);
    CHECK(part.status == ANS_OK && end == start + length);
    check_part(part, whole.output, start, length);
    if (!options.seekable) least = ANS_MIN(start + length, whole.output.size - 1);
  }

  CHECK(ans_decoder_set_range(decoder, ANS_TO_END, 0) == ANS_OK);
  outcome rest = run_decoder(decoder, &from, ANS_TO_END, &end);
  CHECK(whole.status != ANS_OK || (rest.status == ANS_OK && end == whole.output.size));
  check_part(rest, whole.output, 0, 0);
  free(from.piece.data);
  ans_decoder_destroy(decoder);
}

// The buffer is exactly as large as the headers say, if they can be read.
static outcome decode_at_once(const test_case *c, const ans_options *options, uint64_t *random) {
  uint64_t claimed;
  ans_status header_status = ans_decompressed_size(c->file.data, c->file.size, &claimed);
  size_t capacity = (size_t)(header_status == ANS_OK ? ANS_MIN(claimed, options->max_output) : options->max_output);
  outcome result = {ANS_OK, new_blob(capacity)};
  if (header_status == ANS_OK) memset(result.output.data, (int)(next_random(random) % 256), capacity);
  result.status =
      ans_decompress(result.output.data, capacity, &result.output.size, c->file.data, c->file.size, options);
  CHECK(result.status != ANS_OK || (header_status == ANS_OK && claimed == result.output.size));
  return result;
}

outcome decode_every_way(const test_case *c, size_t max_output) {
  uint64_t random = ans_xxh64(c->file.data, c->file.size, 0);
  uint8_t fill = 0xA5;
  ans_options options = options_for(c);
  options.max_output = max_output;
  options.allocate = allocate_filled;
  options.release = release_filled;
  options.allocator_context = &fill;
  outcome whole = decode_at_once(c, &options, &random);

  fill = 0x01;
  options.portable = true;
  ans_decoder *decoder;
  ans_status status = ans_decoder_create(&decoder, &options);
  if (status != ANS_OK) {
    CHECK(status == whole.status && !decoder);
    return whole;
  }
  feeder from = feeder_for(c, &random);
  uint64_t end;
  outcome streamed = run_decoder(decoder, &from, 0, &end);
  CHECK(streamed.status == whole.status);
  check_part(streamed, whole.output, 0, whole.output.size);
  free(from.piece.data);
  ans_decoder_destroy(decoder);

  fill = 0xFF;
  options.portable = false;
  options.seekable = next_random(&random) % 2;
  check_ranges(c, options, whole, &random);
  return whole;
}
