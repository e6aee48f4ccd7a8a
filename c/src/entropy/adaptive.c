// Adaptive blocks. See "The adaptive model" in docs/format.md.

#include "blocks.h"

enum { MIN_TABLE_LOG = 9, FIRST_SPAN = 32, LONGEST_SPAN = 1024, WEIGHT_PER_OCCURRENCE = 256 };

// A weight stays below 2^26: at the slowest rate it loses 1/128 of itself in a span, and gains at most 2^18.
static void weights_to_frequencies(const uint32_t *weights, unsigned log, ans_symbol *symbols) {
  uint64_t total = 0;
  unsigned heaviest = 0;
  for (unsigned s = 0; s < ANS_BYTE_VALUES; s++) {
    total += weights[s];
    if (weights[s] > weights[heaviest]) heaviest = s;
  }
  uint32_t left = (uint32_t)1 << log;
  uint64_t scale = ((uint64_t)(left - ANS_BYTE_VALUES) << 32) / total;
  for (unsigned s = 0; s < ANS_BYTE_VALUES; s++) {
    symbols[s] = (ans_symbol){(uint16_t)s, (uint16_t)(1 + (weights[s] * scale >> 32))};
    left -= symbols[s].frequency;
  }
  symbols[heaviest].frequency = (uint16_t)(symbols[heaviest].frequency + left);
}

bool ans_decode_adaptive(ans_block *block) {
  unsigned log = ans_read_bits(&block->content, 4);
  unsigned rate = ans_read_bits(&block->content, 3);
  if (log < MIN_TABLE_LOG) return ans_corrupt(block->fault, "an adaptive block's table log is below 9");
  if (rate == 0) return ans_corrupt(block->fault, "an adaptive block's rate is 0");
  ans_payload payload;
  if (!ans_reserve_block_tables(block, 1, log) || !ans_end_tables(block) || !ans_open_block_payload(block, &payload))
    return false;

  uint32_t weights[ANS_BYTE_VALUES];
  for (unsigned s = 0; s < ANS_BYTE_VALUES; s++) weights[s] = 1;
  for (size_t done = 0; done < block->length;) {
    // The spans 32, 32, 64, 128 and so on are each as long as all those before.
    size_t span = ANS_MIN(ANS_MAX(done, FIRST_SPAN), LONGEST_SPAN);
    span = ANS_MIN(span, block->length - done);
    ans_symbol symbols[ANS_BYTE_VALUES];
    weights_to_frequencies(weights, log, symbols);
    ans_fill_slots(&payload.tables, 0, payload.codec, symbols, ANS_BYTE_VALUES);
    ans_decode_symbols(&payload, NULL, block->out + done, span);

    for (unsigned s = 0; s < ANS_BYTE_VALUES; s++) weights[s] -= weights[s] >> rate;
    for (size_t end = done + span; done < end; done++) weights[block->out[done]] += WEIGHT_PER_OCCURRENCE;
  }
  return ans_close_payload(&payload);
}
