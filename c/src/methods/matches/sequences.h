// Turns the streams of a chunk of matches into its bytes. See "Sequences" in docs/format/matches.md.

#ifndef ANS_SEQUENCES_H
#define ANS_SEQUENCES_H

#include "../../base/bits.h"
#include "../../base/bytes.h"
#include "../../base/workspace.h"

typedef struct ans_sequences {
  unsigned top;
  unsigned low;
  size_t count;
  const uint8_t *tokens;
  const uint8_t *distance_codes;
  ans_reader long_runs;
  ans_reader long_matches;
  const uint8_t *literals; // Followed by ANS_SLACK bytes that may be read.
  size_t literal_count;
  ans_bits raw;
} ans_sequences;

bool ans_run_sequences(ans_workspace *work, ans_sequences *sequences, uint8_t *out, size_t size);

#endif
