// The state behind an ans_decoder.

#ifndef ANS_DECODER_H
#define ANS_DECODER_H

#include "checkpoints.h"
#include "chunks.h"

// How far the decoder has come with the header or chunk at its cursor.
typedef enum ans_phase {
  ANS_READING_HEADER,
  ANS_AT_CHUNK, // The header is read, and the chunk is yet to be skipped or decoded.
  ANS_SKIPPING_CHUNK,
  ANS_READING_CHUNK
} ans_phase;

// Whether the chunks before a range are needed may depend on where their frame ends. A seekable decoder finds out
// by looking ahead through the headers, and comes back only if the range does start in the same frame.
typedef enum ans_lookahead { ANS_NOT_LOOKING, ANS_LOOKING_AHEAD, ANS_CAME_BACK } ans_lookahead;

// All that a reset forgets.
typedef struct ans_progress {
  ans_cursor cursor;
  ans_phase phase;
  ans_header header; // The latest.
  size_t taken;      // The input so far of the header, or of the rest of the chunk.
  uint8_t partial_header[ANS_MAX_HEADER];
  bool must_seek;

  uint64_t range_start;
  uint64_t range_end;
  uint64_t next_output; // The position of the next byte to release.
  size_t held;          // The size of the decoded chunk that ends at the cursor, or 0 if there is none.
  uint64_t least_start; // A range that starts before this may need a chunk that was skipped.
  ans_lookahead lookahead;
  ans_cursor lookahead_start;

  // With ans_decoder_decompress, chunks are decoded straight into the caller's memory.
  bool has_destination;
  uint8_t *destination;
  size_t capacity;
} ans_progress;

struct ans_decoder {
  ans_workspace work;
  ans_references references;
  uint64_t max_output;
  bool seekable;
  ans_progress progress;
  ans_checkpoints checkpoints;
  ans_buffer input;  // A chunk that arrives in pieces.
  ans_buffer output; // The latest chunk's original bytes.
  char message[192];
};

// Writes the decoder's message for a fault at its cursor, and returns the fault's status.
ans_status ans_report(ans_decoder *decoder, ans_fault fault);

#endif
