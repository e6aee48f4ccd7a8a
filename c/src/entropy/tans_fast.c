// The fast path of tANS in portable C. It does what decode_tans in payload.c does, with three changes:
//
//   - One load of 57 bits serves four symbols, since none takes more than r bits.
//   - The payload's end is checked once for each group of eight symbols.
//   - Up to eight lanes keep their states in registers.

#include "payload.h"

enum { SYMBOLS_PER_LOAD = 4, MAX_LOG = 14, GROUP = 8, BYTES_PER_GROUP = GROUP * MAX_LOG / 8 + 8 };

typedef struct loop_shape {
  size_t lanes;
  bool has_contexts;
  bool is_pairs;
} loop_shape;

ANS_INLINE size_t decode(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count,
                         loop_shape shape) {
  const uint32_t *slots = payload->tables.slots;
  const unsigned log = payload->tables.log;
  const uint8_t *bytes = payload->bits.bytes;
  const size_t round = ANS_MAX(shape.lanes, GROUP);
  const size_t bytes_per_round = round / GROUP * BYTES_PER_GROUP;
  size_t position = payload->bits.position;
  uint32_t states[ANS_MAX_LANES];
  ANS_UNROLL
  for (size_t lane = 0; lane < shape.lanes; lane++) states[lane] = payload->states[lane];

  size_t done = 0;
  for (;;) {
    size_t bytes_left = payload->bits.size - ANS_MIN(position / 8, payload->bits.size);
    size_t end = done + round * ANS_MIN((count - done) / round, bytes_left / bytes_per_round);
    if (end == done) break;
    for (; done < end; done += round) {
      ANS_UNROLL
      for (size_t first = 0; first < round; first += SYMBOLS_PER_LOAD) {
        uint64_t bits = ans_load(bytes + position / 8, 8) >> (position % 8);
        uint32_t widths = 0; // Their sum, in the lowest 6 bits.
        ANS_UNROLL
        for (size_t i = first; i < first + SYMBOLS_PER_LOAD; i++) {
          uint32_t *state = &states[i % shape.lanes];
          uint32_t slot = slots[(shape.has_contexts ? (uint32_t)table_numbers[done + i] << log : 0) + *state];
          uint32_t width = shape.is_pairs ? ans_tans_width(slot) : slot;
          *state = ans_tans_base(slot, shape.is_pairs) + (uint32_t)(bits & ~(UINT64_MAX << (width % 64)));
          bits >>= width % 64;
          widths += width;
          size_t size = shape.is_pairs ? 2 : 1;
          ans_store(out + (done + i) * size, size, slot >> ans_tans_symbol_shift(shape.is_pairs));
        }
        position += widths % 64;
      }
    }
  }
  ANS_UNROLL
  for (size_t lane = 0; lane < shape.lanes; lane++) payload->states[lane] = states[lane];
  payload->bits.position = position;
  return done;
}

ANS_INLINE size_t decode_bytes(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count,
                               size_t lanes) {
  if (table_numbers) return decode(payload, table_numbers, out, count, (loop_shape){lanes, true, false});
  return decode(payload, NULL, out, count, (loop_shape){lanes, false, false});
}

// Each shape is passed as a constant, so that it gets a loop of its own.
ANS_INLINE size_t decode_any(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  if (payload->tables.is_pairs) return decode(payload, NULL, out, count, (loop_shape){ANS_MAX_LANES, false, true});
  switch (payload->lanes) {
    case 1: return decode_bytes(payload, table_numbers, out, count, 1);
    case 2: return decode_bytes(payload, table_numbers, out, count, 2);
    case 4: return decode_bytes(payload, table_numbers, out, count, 4);
    case 8: return decode_bytes(payload, table_numbers, out, count, 8);
    case 16: return decode_bytes(payload, table_numbers, out, count, 16);
    default: return decode_bytes(payload, table_numbers, out, count, 32);
  }
}

ANS_AVX2 static size_t decode_any_avx2(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  return decode_any(payload, table_numbers, out, count);
}

size_t ans_decode_tans_fast(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  if (payload->codec.coder != ANS_TANS || payload->tables.log > MAX_LOG) return 0;
  if (payload->work->avx2) return decode_any_avx2(payload, table_numbers, out, count);
  return decode_any(payload, table_numbers, out, count);
}
