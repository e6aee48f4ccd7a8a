// Turns a frequency table into a decoding table, which has one 32-bit word for each slot.

#ifndef ANS_SLOTS_H
#define ANS_SLOTS_H

#include "../base/workspace.h"
#include "codec.h"
#include "tables.h"

// A tANS slot holds a whole step: the symbol, the page's w, and `base`, which is x * 2^w - n. Adding bits(w) to
// `base` gives the next state, less n. From the lowest bit up:
//
//   for bytes   w in 6 bits, the symbol in 8, and `base` in 18
//   for pairs   w in 4 bits, `base` in 12, and the pair in 16
//
// w comes first because a processor's shifts look only at the low 6 bits of their count.
ANS_INLINE uint32_t ans_tans_width(uint32_t slot) { return slot & 0xF; }
ANS_INLINE unsigned ans_tans_symbol_shift(bool is_pairs) { return is_pairs ? 16 : 6; }
ANS_INLINE unsigned ans_tans_base_shift(bool is_pairs) { return is_pairs ? 4 : 14; }
ANS_INLINE uint32_t ans_tans_base(uint32_t slot, bool is_pairs) {
  return (is_pairs ? slot & 0xFFFF : slot) >> ans_tans_base_shift(is_pairs);
}

// A rANS slot holds, from its lowest bit up:
//
//   symbol   8 bits
//   offset   r bits: slot - c
//   f - 1    the top 12 bits, but only if r is at most 12. Otherwise f comes from `frequencies`.
enum { ANS_OFFSET_SHIFT = 8, ANS_FREQUENCY_SHIFT = 20, ANS_MAX_PACKED_LOG = 12 };

// The decoding tables of one block. Table t starts at slot t * 2^log.
typedef struct ans_slots {
  unsigned log;
  bool is_pairs;
  uint32_t *slots;
  uint32_t *frequencies; // For rANS: f of symbol s in table t is at 256 * t + s.

  // In an order-1 block, one of these is the context map. Otherwise both are NULL.
  // The plain code looks up each symbol in `order1_map`. The fast path of tANS builds `linked_map` into the slots:
  // `base` then includes the start of the lane's next table, and the block decodes just like one of order 0.
  const uint8_t *order1_map;
  const uint8_t *linked_map;

  uint32_t *spare; // Working memory for the shuffles: two words for each slot of one table.
} ans_slots;

// Makes room for `count` tables of byte symbols. This discards the tables of the block before.
bool ans_reserve_slots(ans_workspace *work, ans_slots *tables, unsigned count, unsigned log);

// Builds table number `index` from its symbols.
void ans_fill_slots(const ans_slots *tables, unsigned index, ans_codec codec, const ans_symbol *symbols,
                    unsigned count);

#endif
