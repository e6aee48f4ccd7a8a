// The plain decoders of the three coders. tans_fast.c and payload_avx2.c must match them bit for bit.

#include "payload.h"

#include "rans.h"

enum { STANDARD_RANS_LOWEST_STATE = 1 << 15, STANDARD_RANS_WORD_BITS = 16 };

static uint32_t initial_state(const ans_payload *payload) {
  if (payload->codec.coder == ANS_STANDARD_RANS) return STANDARD_RANS_LOWEST_STATE;
  return payload->codec.coder == ANS_TANS ? 0 : (uint32_t)1 << (payload->tables.log + payload->codec.accuracy);
}

// In an order-1 block each lane starts in the context 0, whose table is always number 0.
bool ans_open_payload(ans_payload *payload) {
  ans_fault *fault = &payload->work->fault;
  bool is_standard = payload->codec.coder == ANS_STANDARD_RANS;
  if (!is_standard && !ans_skip_payload_padding(&payload->bits, fault)) return false;
  for (unsigned lane = 0; lane < payload->lanes; lane++) {
    uint32_t state = ans_read_bits(&payload->bits, is_standard ? 32 : payload->tables.log + payload->codec.accuracy);
    if (is_standard && (state < STANDARD_RANS_LOWEST_STATE || state >> 31))
      return ans_corrupt(fault, "a payload starts with a state that is out of range");
    payload->states[lane] = is_standard ? state : initial_state(payload) + state;
    payload->next_tables[lane] = 0;
  }
  return true;
}

bool ans_close_payload(const ans_payload *payload) {
  ans_fault *fault = &payload->work->fault;
  if (payload->bits.position > 8 * payload->bits.size) return ans_corrupt(fault, "a payload ends too soon");
  if (payload->bits.position < 8 * payload->bits.size) return ans_corrupt(fault, "a payload has unread bits");
  uint32_t state_mask = payload->codec.coder == ANS_TANS ? ((uint32_t)1 << payload->tables.log) - 1 : UINT32_MAX;
  for (unsigned lane = 0; lane < payload->lanes; lane++)
    if ((payload->states[lane] & state_mask) != initial_state(payload))
      return ans_corrupt(fault, "a payload does not end in the initial state");
  return true;
}

static void decode_tans(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  // Local copies stay in registers. The compiler must assume that a store to `out` may change `*payload`.
  const ans_slots tables = payload->tables;
  const size_t last_lane = payload->lanes - 1;
  ans_bits bits = payload->bits;
  for (size_t i = 0; i < count; i++) {
    size_t lane = i & last_lane;
    uint32_t table = table_numbers ? table_numbers[i] : payload->next_tables[lane];
    uint32_t slot = tables.slots[(table << tables.log) + payload->states[lane]];
    uint32_t symbol = slot >> ans_tans_symbol_shift(tables.is_pairs);
    payload->states[lane] = ans_tans_base(slot, tables.is_pairs) + ans_read_bits(&bits, ans_tans_width(slot));
    if (tables.order1_map) payload->next_tables[lane] = tables.order1_map[(uint8_t)symbol];
    if (tables.is_pairs) ans_store(out + 2 * i, 2, symbol);
    else out[i] = (uint8_t)symbol;
  }
  payload->bits = bits;
}

ANS_INLINE void decode_rans(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count,
                            ans_coder coder) {
  const ans_slots tables = payload->tables;
  const size_t last_lane = payload->lanes - 1;
  const uint32_t last_slot = ((uint32_t)1 << tables.log) - 1;
  const unsigned accuracy = payload->codec.accuracy;
  ans_bits bits = payload->bits;
  for (size_t i = 0; i < count; i++) {
    size_t lane = i & last_lane;
    uint32_t state = payload->states[lane];
    uint32_t table = table_numbers ? table_numbers[i] : payload->next_tables[lane];
    uint32_t slot = tables.slots[(table << tables.log) + (state & last_slot)];
    uint8_t symbol = (uint8_t)slot;
    uint32_t f = tables.frequencies[table * ANS_BYTE_VALUES + symbol];
    uint32_t offset = (slot >> ANS_OFFSET_SHIFT) & last_slot;
    if (coder == ANS_FIXED_RANS) {
      state = ans_rans_step(state, f, offset, tables.log, accuracy, &bits);
    } else {
      uint32_t x = (state >> tables.log) * f + offset;
      unsigned width = STANDARD_RANS_WORD_BITS * (x < STANDARD_RANS_LOWEST_STATE);
      state = (x << width) + ans_read_bits(&bits, width);
    }
    payload->states[lane] = state;
    if (tables.order1_map) payload->next_tables[lane] = tables.order1_map[symbol];
    out[i] = symbol;
  }
  payload->bits = bits;
}

static size_t decode_fast(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  size_t done = 0;
#if ANS_HAS_AVX2
  if (payload->work->avx2) done = ans_decode_symbols_avx2(payload, table_numbers, out, count);
#endif
  return done == 0 && payload->work->fast ? ans_decode_tans_fast(payload, table_numbers, out, count) : done;
}

void ans_decode_symbols(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  size_t done = decode_fast(payload, table_numbers, out, count);
  if (table_numbers) table_numbers += done;
  out += payload->tables.is_pairs ? 2 * done : done;
  count -= done;
  switch (payload->codec.coder) {
    case ANS_TANS: decode_tans(payload, table_numbers, out, count); break;
    case ANS_FIXED_RANS: decode_rans(payload, table_numbers, out, count, ANS_FIXED_RANS); break;
    case ANS_STANDARD_RANS: decode_rans(payload, table_numbers, out, count, ANS_STANDARD_RANS); break;
  }
}
