// Blocks of pairs. See "Pairs" in docs/format.md.
//
// A slot has room for a pair but not for a flag that marks the escape. So the escape is decoded as a marker, which
// is a pair that the table does not list, and a second pass replaces each marker.

#include "blocks.h"
#include "blocks_avx2.h"

enum { TABLE_LOG = 12, SLOTS = 1 << TABLE_LOG, MAX_PAIR = 0xFFFF };

// Returns the number of symbols, or 0 after a fault. Symbol 0 is the escape.
static unsigned read_pairs(ans_block *block, ans_symbol symbols[SLOTS]) {
  uint32_t count = ans_read_gamma(&block->content, block->fault);
  uint32_t next_pair = 0;
  uint32_t marker = 0;
  uint32_t left = SLOTS;
  for (uint32_t i = 1; i < count; i++) {
    uint32_t pair = next_pair + ans_read_gamma(&block->content, block->fault) - 1;
    uint32_t f = ans_read_gamma(&block->content, block->fault);
    if (pair > MAX_PAIR) ans_corrupt(block->fault, "a table has a pair above 65,535");
    if (f >= left) ans_corrupt(block->fault, "a table of pairs leaves no slot for the escape");
    if (ans_failed(block->fault)) return 0;
    symbols[i] = (ans_symbol){(uint16_t)pair, (uint16_t)f};
    if (pair == marker) marker++;
    next_pair = pair + 1;
    left -= f;
  }
  symbols[0] = (ans_symbol){(uint16_t)marker, (uint16_t)left};
  return count;
}

static bool replace_markers(const ans_workspace *work, uint8_t *out, size_t count, uint16_t marker,
                            ans_reader *escaped) {
  size_t done = 0;
#if ANS_HAS_AVX2
  if (work->avx2) done = ans_replace_markers_avx2(out, count, marker, escaped);
#endif
  for (size_t i = done; i < count; i++)
    if (ans_load(out + 2 * i, 2) == marker) ans_store(out + 2 * i, 2, ans_read_number(escaped, 2));
  return !ans_failed(&work->fault);
}

bool ans_decode_pairs(ans_block *block) {
  ans_streams *streams = block->streams;
  ans_symbol symbols[SLOTS];
  if (!ans_reserve_block_tables(block, 1, TABLE_LOG)) return false;
  unsigned symbol_count = read_pairs(block, symbols);
  if (symbol_count == 0 || !ans_end_tables(block)) return false;
  streams->tables.is_pairs = true;
  ans_fill_slots(&streams->tables, 0, streams->codec, symbols, symbol_count);

  ans_reader in =
      ans_reader_of(block->content.bytes, block->content.size, block->fault, "a block of pairs ends too soon");
  ans_read_bytes(&in, ans_bytes_read(&block->content));
  uint64_t escaped_size = 2 * ans_read_varint(&in);
  const uint8_t *escaped_pairs = ans_read_bytes(&in, escaped_size);
  if (block->length % 2) block->out[block->length - 1] = (uint8_t)ans_read_byte(&in);
  block->content = ans_bits_of(in.next, ans_bytes_left(&in));
  ans_payload payload;
  if (ans_failed(block->fault) || !ans_open_block_payload(block, &payload)) return false;

  ans_reader escaped =
      ans_reader_of(escaped_pairs, (size_t)escaped_size, block->fault, "a block has more escapes than escaped pairs");
  for (size_t done = 0, total = block->length / 2; done < total; done += ANS_BATCH) {
    size_t count = ANS_MIN(ANS_BATCH, total - done);
    ans_decode_symbols(&payload, NULL, block->out + 2 * done, count);
    if (!replace_markers(streams->work, block->out + 2 * done, count, symbols[0].value, &escaped)) return false;
  }
  if (ans_bytes_left(&escaped) > 0) return ans_corrupt(block->fault, "a block has more escaped pairs than escapes");
  return ans_close_payload(&payload);
}
