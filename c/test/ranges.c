// What ans_decoder_set_range promises: which chunks are read, which are decoded, and where a range may start.

#include <stdio.h>
#include <stdlib.h>

#include "every_way.h"
#include "frames.h"

// Where chunk n starts in the original.
#define AT(n) ((uint64_t)(n)*CHUNK_SIZE)

typedef struct open_file {
  ans_decoder *decoder;
  feeder from;
  uint64_t end;
} open_file;

// `second` is another frame, if it has any chunks.
static open_file open_frames(bool seekable, frame_shape first, frame_shape second) {
  open_file f = {.from = {.max_piece = 64}};
  append_frame(&f.from.file, 0, first);
  if (second.chunks > 0) append_frame(&f.from.file, first.chunks, second);
  CHECK(ans_decoder_create(&f.decoder, &(ans_options){.seekable = seekable}) == ANS_OK);
  return f;
}

static open_file open_frame(bool seekable, frame_shape shape) { return open_frames(seekable, shape, (frame_shape){0}); }

static void close_file(open_file *f) {
  ans_decoder_destroy(f->decoder);
  free(f->from.file.data);
  free(f->from.piece.data);
}

// Returns how many bytes of the file had to be read.
static size_t expect(open_file *f, uint64_t start, uint64_t length, ans_status status, size_t size) {
  f->from.total_read = 0;
  CHECK(ans_decoder_set_range(f->decoder, start, length) == ANS_OK);
  outcome result = run_decoder(f->decoder, &f->from, start, &f->end);
  CHECK(result.status == status && result.output.size == size && is_original(result.output, start));
  free(result.output.data);
  return f->from.total_read;
}

static void seeking_reads_only_headers_and_needed_chunks(void) {
  open_file f = open_frame(true, (frame_shape){.chunks = 20, .is_stored = true});
  CHECK(expect(&f, ANS_TO_END, 0, ANS_OK, 0) < 3000 && f.end == AT(20));
  CHECK(expect(&f, AT(7) + 5, 10, ANS_OK, 10) < CHUNK_SIZE + 200);
  CHECK(expect(&f, AT(7), 100, ANS_OK, 100) == 0);
  CHECK(expect(&f, AT(3) - 1, 2, ANS_OK, 2) < 2 * CHUNK_SIZE + 200);
  close_file(&f);
}

// There are more chunks than a decoder keeps checkpoints.
static void a_second_seek_does_not_read_all_the_headers_again(void) {
  open_file f = open_frame(true, (frame_shape){.chunks = 10000});
  CHECK(expect(&f, ANS_TO_END, 0, ANS_OK, 0) > 50000);
  for (size_t chunk = 9999; chunk > 0; chunk = chunk * 2 / 3) CHECK(expect(&f, AT(chunk), 3, ANS_OK, 3) < 200);
  CHECK(expect(&f, AT(9000), 3, ANS_OK, 3) < 200);
  close_file(&f);
}

static void only_the_chunks_of_a_range_are_verified(bool seekable) {
  open_file f =
      open_frames(seekable, (frame_shape){.chunks = 3, .damaged = 2}, (frame_shape){.chunks = 2, .damaged = 2});
  expect(&f, AT(2), AT(2), ANS_OK, AT(2));
  expect(&f, AT(4) - 1, 2, ANS_CORRUPT, 1);
  if (seekable) expect(&f, 0, 9, ANS_OK, 9);
  else CHECK(ans_decoder_set_range(f.decoder, AT(5), 1) == ANS_CORRUPT);
  close_file(&f);
}

static void a_frame_with_a_window_is_decoded_only_if_the_range_may_need_it(void) {
  frame_shape damaged = {.chunks = 3, .window = 100, .damaged = 1};
  open_file f = open_frames(true, damaged, (frame_shape){.chunks = 3, .window = 100});
  expect(&f, AT(5), 4, ANS_OK, 4);
  expect(&f, AT(2), 4, ANS_CORRUPT, 0);
  close_file(&f);
}

static void a_range_stops_at_the_end(bool seekable) {
  open_file f = open_frame(seekable, (frame_shape){.chunks = 2});
  expect(&f, 10, 0, ANS_OK, 0);
  CHECK(f.end == 10);
  expect(&f, AT(2) - 3, 100, ANS_OK, 3);
  expect(&f, AT(2) + 1, 100, ANS_OK, 0);
  CHECK(f.end == AT(2));
  close_file(&f);
}

static void only_a_seekable_input_goes_back(void) {
  open_file f = open_frame(false, (frame_shape){.chunks = 3});
  expect(&f, AT(1) + 50, 5, ANS_OK, 5);
  CHECK(ans_decoder_set_range(f.decoder, AT(1) - 1, 5) == ANS_INVALID_OPTION);
  expect(&f, AT(1), ANS_TO_END, ANS_OK, AT(2));
  close_file(&f);
}

static void a_skipped_chunk_must_be_whole(bool seekable) {
  open_file f = open_frame(seekable, (frame_shape){.chunks = 1, .is_stored = true});
  f.from.file.data[5] |= 0x20; // The frame becomes single, so nothing need follow its chunk.
  f.from.file.size -= 4;       // The end marker and the total.
  expect(&f, ANS_TO_END, 0, ANS_OK, 0);
  ans_decoder_reset(f.decoder);
  f.from.position = 0;
  f.from.input = (ans_input){NULL, 0, false};
  f.from.file.size--;
  expect(&f, ANS_TO_END, 0, ANS_TRUNCATED, 0);
  close_file(&f);
}

int main(void) {
  seeking_reads_only_headers_and_needed_chunks();
  a_second_seek_does_not_read_all_the_headers_again();
  a_frame_with_a_window_is_decoded_only_if_the_range_may_need_it();
  only_a_seekable_input_goes_back();
  for (int seekable = 0; seekable < 2; seekable++) {
    only_the_chunks_of_a_range_are_verified(seekable);
    a_range_stops_at_the_end(seekable);
    a_skipped_chunk_must_be_whole(seekable);
  }
  printf("ranges: passed\n");
  return 0;
}
