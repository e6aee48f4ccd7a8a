// Order-0, repeat, order-1 and context blocks. See "Blocks" in docs/format.md.

#include "blocks.h"

#include "../base/transpose_bytes.h"
#include "blocks_avx2.h"

enum { MIN_TABLE_LOG = 5, MIN_SLOT_LIMIT = 512, SLOTS_PER_BYTE = 32, MAX_SLOT_LIMIT = 1 << 18 };

bool ans_reserve_block_tables(ans_block *block, unsigned count, unsigned log) {
  if (log < MIN_TABLE_LOG) return ans_corrupt(block->fault, "a block's table log is below 5");
  size_t limit = ANS_MIN(ANS_MAX(MIN_SLOT_LIMIT, SLOTS_PER_BYTE * block->length), MAX_SLOT_LIMIT);
  if (count * ANS_MAX((size_t)1 << log, ANS_BYTE_VALUES) > limit)
    return ans_corrupt(block->fault, "a block's tables have too many slots for its length");
  return ans_reserve_slots(block->streams->work, &block->streams->tables, count, log);
}

bool ans_end_tables(ans_block *block) {
  if (!ans_skip_zero_padding(&block->content)) return ans_corrupt(block->fault, "a table's padding is not zero");
  if (ans_bytes_read(&block->content) > block->content.size)
    return ans_corrupt(block->fault, "a block ends inside its tables");
  return !ans_failed(block->fault);
}

bool ans_open_block_payload(ans_block *block, ans_payload *payload) {
  payload->work = block->streams->work;
  payload->codec = block->streams->codec;
  payload->tables = block->streams->tables;
  payload->bits = block->content;
  payload->lanes = block->lanes;
  return ans_open_payload(payload);
}

// Reads and builds the tables for which room has been made.
static bool read_tables(ans_block *block, unsigned count) {
  ans_streams *streams = block->streams;
  ans_table *table = &streams->table;
  for (unsigned i = 0; i < count; i++) {
    if (!ans_read_table(&block->content, streams->tables.log, table, block->fault)) return false;
    ans_fill_slots(&streams->tables, i, streams->codec, table->symbols, table->count);
  }
  return ans_end_tables(block);
}

static bool read_map_and_tables(ans_block *block, uint8_t map[ANS_BYTE_VALUES], bool is_order1) {
  unsigned log = ans_read_bits(&block->content, 4);
  unsigned count = ans_read_context_map(&block->content, map, block->fault);
  if (count == 0 || !ans_reserve_block_tables(block, count, log)) return false;
  ans_streams *streams = block->streams;
  bool can_link = streams->work->fast && streams->codec.coder == ANS_TANS;
  if (is_order1 && can_link) streams->tables.linked_map = map;
  else if (is_order1) streams->tables.order1_map = map;
  return read_tables(block, count);
}

bool ans_decode_order0(ans_block *block) {
  if (!ans_reserve_block_tables(block, 1, ans_read_bits(&block->content, 4)) || !read_tables(block, 1)) return false;
  block->streams->repeat = ANS_REPEAT_BUILT;
  return ans_decode_repeat(block);
}

bool ans_decode_repeat(ans_block *block) {
  ans_streams *streams = block->streams;
  if (streams->repeat == ANS_NOTHING_TO_REPEAT) return ans_corrupt(block->fault, "a block has no table to repeat");
  if (streams->repeat == ANS_REPEAT_UNBUILT) {
    if (!ans_reserve_slots(streams->work, &streams->tables, 1, streams->table.log)) return false;
    ans_fill_slots(&streams->tables, 0, streams->codec, streams->table.symbols, streams->table.count);
    streams->repeat = ANS_REPEAT_BUILT;
  }
  ans_payload payload;
  if (!ans_open_block_payload(block, &payload)) return false;
  ans_decode_symbols(&payload, NULL, block->out, block->length);
  return ans_close_payload(&payload);
}

bool ans_decode_order1(ans_block *block) {
  uint8_t map[ANS_BYTE_VALUES];
  ans_payload payload;
  if (!read_map_and_tables(block, map, true) || !ans_open_block_payload(block, &payload)) return false;

  // A round is one symbol from each lane. Each lane fills its own stretch of the block, a byte in each round.
  size_t lanes = block->lanes;
  size_t stretch = block->length / lanes;
  for (size_t done = 0; done < stretch;) {
    uint8_t symbols[ANS_BATCH];
    size_t rounds = ANS_MIN(ANS_BATCH / lanes, stretch - done);
    ans_decode_symbols(&payload, NULL, symbols, rounds * lanes);
    ans_transpose_bytes(payload.work, symbols, rounds, lanes, block->out + done, stretch);
    done += rounds;
  }
  ans_decode_symbols(&payload, NULL, block->out + stretch * lanes, block->length % lanes);
  return ans_close_payload(&payload);
}

static void look_up_tables(const ans_workspace *work, const uint8_t *map, const uint8_t *contexts, uint8_t *out,
                           size_t count) {
  size_t done = 0;
#if ANS_HAS_AVX2
  if (work->avx2) done = ans_look_up_bytes_avx2(map, contexts, out, count);
#else
  (void)work;
#endif
  for (size_t i = done; i < count; i++) out[i] = map[contexts[i]];
}

bool ans_decode_with_contexts(ans_block *block, const ans_contexts *contexts) {
  if (!contexts) return ans_corrupt(block->fault, "a context block is in a stream that has no contexts");
  uint8_t map[ANS_BYTE_VALUES];
  ans_payload payload;
  if (!read_map_and_tables(block, map, false) || !ans_open_block_payload(block, &payload)) return false;

  // A batch is whole rounds of the lanes, and none of its contexts may depend on a symbol within it.
  size_t batch = ANS_BATCH;
  if (contexts->nearest > 0) batch = ANS_MIN(batch, contexts->nearest / ANS_MAX_LANES * ANS_MAX_LANES);
  for (size_t done = 0; done < block->length; done += batch) {
    uint8_t table_numbers[ANS_BATCH];
    size_t start = block->start + done;
    size_t count = ANS_MIN(batch, block->length - done);
    if (contexts->compute) contexts->compute(contexts->state, start, count, table_numbers);
    look_up_tables(payload.work, map, contexts->compute ? table_numbers : contexts->bytes + start, table_numbers,
                   count);
    ans_decode_symbols(&payload, table_numbers, block->out + done, count);
  }
  return ans_close_payload(&payload);
}
