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
  // For tANS, a state is kept less n, and with a `linked_map` it includes the start of its lane's next table.
  uint32_t states[ANS_MAX_LANES];
  // With an `order1_map`, the number of each lane's next table.
  uint32_t next_tables[ANS_MAX_LANES];
} ans_payload;

// Reads the first states. The caller has set all the fields before `states`.
bool ans_open_payload(ans_payload *payload);

// Decodes `count` symbols, of one byte each or two for pairs. In every call but the last, `count` must be a
// multiple of the number of lanes. `table_numbers` has one for each symbol in a context block, and is else NULL.
void ans_decode_symbols(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count);

// Checks that every bit was read, and that every lane is back in its initial state.
bool ans_close_payload(const ans_payload *payload);

// The fast paths. Each decodes whole rounds of the lanes, until the symbols or the payload are nearly used up, and
// returns the number of symbols. That is 0 for a payload that it does not handle.
size_t ans_decode_tans_fast(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count);
size_t ans_decode_symbols_avx2(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count);

#endif
