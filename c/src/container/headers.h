// Everything in a file but the chunks' bodies and checksums. See "Frames" and "Chunks" in docs/format.md.

#ifndef ANS_HEADERS_H
#define ANS_HEADERS_H

#include "../base/bytes.h"

enum {
  ANS_FLAG_CHECKSUMS = 1,
  ANS_FLAG_WINDOW = 2,
  ANS_FLAG_BASE = 4,
  ANS_FLAG_DICTIONARY = 8,
  ANS_FLAG_LINKED = 16,
  ANS_FLAG_SINGLE = 32
};

enum { ANS_MAX_HEADER = 34, ANS_CHECKSUM_BYTES = 4 };

typedef struct ans_frame {
  unsigned flags;
  uint64_t window; // 0 without its flag.
  uint64_t base_size;
  uint64_t base_hash;
  uint32_t dictionary_id;
} ans_frame;

// A place between two headers, with all that is needed to read on from there.
typedef struct ans_cursor {
  enum { ANS_AT_START, ANS_IN_FRAME, ANS_AFTER_FRAME } stage;
  uint64_t input_position;
  uint64_t position; // In the original, over all frames.
  ans_frame frame;
  uint64_t offset;      // In the original bytes of the frame.
  size_t previous_size; // Of the chunk before, or 0.
  uint64_t history_end; // The offset that a message in the latest history may not pass, or 0 if there is none.
} ans_cursor;

typedef struct ans_header {
  enum { ANS_FRAME_HEADER, ANS_CHUNK_HEADER, ANS_END_MARKER, ANS_ZERO_PADDING } type;
  size_t header_size;
  ans_frame frame; // For a frame's header.

  // For a chunk's header. In the others, these are 0.
  unsigned kind;
  size_t size;
  size_t body_size;
  size_t rest_size; // The body and the checksum.
  bool is_message;
  bool starts_history;
} ans_header;

// Reads the header at the cursor from the start of `bytes`. If they end too soon, the fault is ANS_TRUNCATED.
bool ans_read_header(const ans_cursor *cursor, const uint8_t *bytes, size_t size, ans_header *header, ans_fault *fault);

// Moves the cursor past a header, and past the rest of its chunk.
void ans_advance(ans_cursor *cursor, const ans_header *header);

// Whether a new frame seems to start within these bytes of a chunk, or at the end of the header before them.
bool ans_holds_frame_start(const uint8_t *bytes, size_t size);

#endif
