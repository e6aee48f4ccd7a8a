// Decodes one case through each call and each path of the library, and checks that they all agree.

#ifndef TEST_EVERY_WAY_H
#define TEST_EVERY_WAY_H

#include "support.h"

typedef struct outcome {
  ans_status status;
  blob output; // After an error, the bytes that were released before it.
} outcome;

// Plays the part of a file that a decoder reads, in pieces of random sizes.
typedef struct feeder {
  blob file;
  size_t max_piece;
  uint64_t random;
  size_t position;
  size_t total_read;
  blob piece;
  ans_input input;
} feeder;

// Runs the decoder to the end of its range, which starts at `start`. `end` is the position that it then reports.
outcome run_decoder(ans_decoder *decoder, feeder *from, uint64_t start, uint64_t *end);

// One call with the fast paths; a stream without them; and ranges, with and without seeking.
outcome decode_every_way(const test_case *c, size_t max_output);

#endif
