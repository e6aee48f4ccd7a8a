// The kinds of block that have a payload, and the steps that they share.

#ifndef ANS_BLOCKS_H
#define ANS_BLOCKS_H

#include "payload.h"
#include "streams.h"

typedef struct ans_block {
  ans_streams *streams;
  ans_fault *fault;
  ans_bits content;
  unsigned lanes;
  uint8_t *out;
  size_t start; // In its stream.
  size_t length;
} ans_block;

bool ans_decode_order0(ans_block *block);
bool ans_decode_repeat(ans_block *block);
bool ans_decode_order1(ans_block *block);
bool ans_decode_with_contexts(ans_block *block, const ans_contexts *contexts);
bool ans_decode_adaptive(ans_block *block);
bool ans_decode_pairs(ans_block *block);

// Checks the limit on slots, and makes room for the block's tables in `streams->tables`.
bool ans_reserve_block_tables(ans_block *block, unsigned count, unsigned log);

// Consumes the padding after the tables.
bool ans_end_tables(ans_block *block);

// Opens the payload, which is the rest of the content.
bool ans_open_block_payload(ans_block *block, ans_payload *payload);

#endif
