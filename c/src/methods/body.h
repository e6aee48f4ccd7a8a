// The body of a coded chunk or part, and the methods that decode one. See "Methods" in docs/format.md.

#ifndef ANS_BODY_H
#define ANS_BODY_H

#include "../entropy/streams.h"

enum {
  ANS_KIND_STORED = 1,
  ANS_KIND_PLAIN = 2,
  ANS_KIND_TRANSPOSE = 3,
  ANS_KIND_PACKED = 4,
  ANS_KIND_MATCHES = 5,
  ANS_KIND_NUMBERS = 6,
  ANS_KIND_MIXING = 7,
  ANS_KIND_REGIONS = 8,
  ANS_KIND_MASK = 10,
  ANS_KIND_COLUMNS = 11,
  ANS_KIND_COPIES = 12,
  ANS_KIND_FIRST_MESSAGE = 13,
  ANS_KIND_NEXT_MESSAGE = 14,
  ANS_KIND_SHORTEST_MESSAGE = 32,
  ANS_KIND_LONGEST_SHORT_MESSAGE = 95
};

// A chunk or a part that has been found, but not yet opened.
typedef struct ans_coded {
  unsigned kind;
  size_t size; // Of its original bytes.
  const uint8_t *body;
  size_t body_size;
} ans_coded;

typedef struct ans_body {
  ans_workspace *work;
  ans_fault *fault;
  ans_reader in;
  ans_streams streams;
  size_t size;        // Of its original bytes: 1 to 2^22.
  unsigned depth;     // 0 for a chunk, 1 for its parts, and so on.
  size_t part_budget; // How many more bytes the parts of the whole chunk may have.
} ans_body;

// A method reads its fields, parts and streams from `body->in`, and writes exactly `body->size` bytes to `out`,
// which has no slack. Scratch memory that it allocates is released for it.
typedef bool ans_method(ans_body *body, uint8_t *out);

ans_method ans_decode_transpose, ans_decode_packed, ans_decode_matches, ans_decode_numbers, ans_decode_mixing,
    ans_decode_regions, ans_decode_mask, ans_decode_columns;

// Whether a part may have this kind. So may a chunk, which may also be one of copies or a message.
bool ans_is_self_contained(unsigned kind);

// Decodes a chunk of one of those kinds.
bool ans_decode_self_contained(ans_workspace *work, const ans_coded *chunk, uint8_t *out);

// Starts on the body of a chunk, and reads its codec byte.
bool ans_open_body(ans_body *body, ans_workspace *work, const ans_coded *chunk);

// Finds where each of a body's parts lies. The caller has set their sizes, and `streams.symbols_left`.
bool ans_find_parts(ans_body *body, ans_coded *parts, size_t count);

// Decodes parts that have been found, end to end into `out`.
bool ans_decode_parts(ans_body *body, const ans_coded *parts, size_t count, uint8_t *out);

// Finds and decodes parts, end to end into scratch memory. Returns NULL after a fault.
uint8_t *ans_read_parts(ans_body *body, ans_coded *parts, size_t count);

// Reads the size of a part. One that is too large is a fault only when ans_find_parts comes to that part.
ANS_INLINE size_t ans_read_part_size(ans_body *body) {
  uint64_t size = ans_read_varint(&body->in);
  return (size_t)ANS_MIN(size, body->size + 1);
}

#endif
