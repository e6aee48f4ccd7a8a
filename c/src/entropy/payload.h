// Decodes the symbols of a payload. See "Payloads" in docs/format.md.

#ifndef ANS_PAYLOAD_H
#define ANS_PAYLOAD_H

#include "slots.h"

enum { ANS_MAX_LANES = 32 };

// Any state that a lane can reach selects a slot that exists, whatever the payload holds. So decoding cannot
// fail: damage shows only in ans_close_payload.
typedef struct ans_payload {
  ans_workspace *work;
  ans_codec codec;
  ans_slots tables;
  ans_bits bits;
  unsigned lanes;
  // For tANS, a state is kept less n, and in an order-1 block it includes the start of its lane's next table.
  uint32_t states[ANS_MAX_LANES];
  // For rANS in an order-1 block, the number of each lane's next table.
  uint32_t next_tables[ANS_MAX_LANES];
} ans_payload;

// Reads the first states. The caller has set all the fields before `states`.
bool ans_open_payload(ans_payload *payload);

// Decodes `count` symbols, of one byte each or two for pairs. In every call but the last, `count` must be a
// multiple of the number of lanes. `table_numbers` has one for each symbol in a context block, and is else NULL.
void ans_decode_symbols(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count);

// Checks that every bit was read, and that every lane is back in its initial state.
bool ans_close_payload(const ans_payload *payload);

// Decodes as many whole rounds of the lanes as it can, and returns the number of symbols in them.
size_t ans_decode_symbols_avx2(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count);

#endif
