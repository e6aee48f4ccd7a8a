// Turns a frequency table into a decoding table, which has one 32-bit word for each slot.

#ifndef ANS_SLOTS_H
#define ANS_SLOTS_H

#include "../base/workspace.h"
#include "codec.h"
#include "tables.h"

// A tANS slot holds a whole step. From its lowest bit up:
//
//   symbol   8 bits, or 16 in a block of pairs
//   base     20 bits, or 12: x * 2^w - n. Adding bits(w) gives the next state, less n.
//   width    4 bits: w
//
// In an order-1 block, `base` also includes the start of the table that the symbol selects for the next step.
enum { ANS_WIDTH_SHIFT = 28, ANS_BYTE_SYMBOL_BITS = 8, ANS_PAIR_SYMBOL_BITS = 16 };

ANS_INLINE uint32_t ans_tans_base(uint32_t slot, unsigned symbol_bits) {
  return (slot & (((uint32_t)1 << ANS_WIDTH_SHIFT) - 1)) >> symbol_bits;
}

// A rANS slot holds, from its lowest bit up:
//
//   symbol   8 bits
//   offset   r bits: slot - c
//   f - 1    the top 12 bits, but only if r is at most 12. Otherwise f comes from `frequencies`.
enum { ANS_FREQUENCY_SHIFT = 20, ANS_MAX_PACKED_LOG = 12 };

// The decoding tables of one block. Table t starts at slot t * 2^log.
typedef struct ans_slots {
  unsigned log;
  unsigned symbol_bits;
  uint32_t *slots;
  uint32_t *frequencies;    // For rANS: f of symbol s in table t is at 256 * t + s.
  const uint8_t *order1_map; // In an order-1 block, the context map. Otherwise NULL.
  uint32_t *spare;          // Working memory for the shuffles: two words for each slot of one table.
} ans_slots;

// Makes room for `count` tables of byte symbols. This discards the tables of the block before.
bool ans_reserve_slots(ans_workspace *work, ans_slots *tables, unsigned count, unsigned log);

// Builds table number `index` from its symbols.
void ans_fill_slots(const ans_slots *tables, unsigned index, ans_codec codec, const ans_symbol *symbols,
                    unsigned count);

#endif
