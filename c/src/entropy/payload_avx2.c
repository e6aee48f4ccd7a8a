// tANS and rANS with fixed accuracy in AVX2, eight lanes to a vector. Both match payload.c bit for bit.
//
// A step takes a table lookup and then a read of w bits. In both coders w follows from the lane's own state, so
// the eight reads can be placed by a running sum, and done at once.

#include "../base/bits_avx2.h"
#include "payload.h"

#if ANS_HAS_AVX2

enum { MAX_VECTORS = ANS_MAX_LANES / 8 };

typedef enum step_kind { TANS_BYTES, TANS_PAIRS, RANS_PACKED, RANS_WIDE } step_kind;
typedef enum table_choice { ONE_TABLE, BY_CONTEXT, BY_LAST_SYMBOL } table_choice;

typedef struct coder {
  const uint32_t *slots;
  const uint32_t *frequencies;
  const uint8_t *bytes;
  size_t position;
  __m256i log;
  __m256i last_slot;
  __m256i top_exponent; // r + k, plus the bias of a float's exponent.
} coder;

ANS_AVX2 ANS_INLINE __m128i gather_four(const uint32_t *table, __m128i indices) {
  uint64_t first_two = (uint64_t)_mm_cvtsi128_si64(indices);
  uint64_t last_two = (uint64_t)_mm_extract_epi64(indices, 1);
  __m128i words = _mm_cvtsi32_si128((int)table[(uint32_t)first_two]);
  words = _mm_insert_epi32(words, (int)table[first_two >> 32], 1);
  words = _mm_insert_epi32(words, (int)table[(uint32_t)last_two], 2);
  return _mm_insert_epi32(words, (int)table[last_two >> 32], 3);
}

// Eight plain loads. The next step waits for them, and on an AMD EPYC the gather instruction made it wait longer.
ANS_AVX2 ANS_INLINE __m256i gather(const uint32_t *table, __m256i indices) {
  __m128i low = gather_four(table, _mm256_castsi256_si128(indices));
  __m128i high = gather_four(table, _mm256_extracti128_si256(indices, 1));
  return _mm256_inserti128_si256(_mm256_castsi128_si256(low), high, 1);
}

ANS_AVX2 ANS_INLINE __m256i low_bits(__m256i x, int count) {
  return _mm256_and_si256(x, _mm256_set1_epi32((1 << count) - 1));
}

ANS_AVX2 ANS_INLINE __m256i read_bits(coder *c, __m256i widths) {
  return ans_read_eight(c->bytes + c->position / 8, &c->position, widths);
}

// Both steps update eight states, and return their symbols. `tables` is NULL if there is only one.
ANS_AVX2 ANS_INLINE __m256i step_tans(coder *c, __m256i *states, const __m256i *tables, bool is_pairs) {
  __m256i slots = gather(c->slots, tables ? _mm256_add_epi32(*states, _mm256_sllv_epi32(*tables, c->log)) : *states);
  __m256i bases = _mm256_srli_epi32(is_pairs ? low_bits(slots, 16) : slots, (int)ans_tans_base_shift(is_pairs));
  *states = _mm256_add_epi32(bases, read_bits(c, low_bits(slots, 4)));
  __m256i symbols = _mm256_srli_epi32(slots, (int)ans_tans_symbol_shift(is_pairs));
  return is_pairs ? symbols : low_bits(symbols, 8);
}

ANS_AVX2 ANS_INLINE __m256i step_rans(coder *c, __m256i *states, const __m256i *tables, bool is_packed) {
  __m256i indices = _mm256_and_si256(*states, c->last_slot);
  __m256i slots = gather(c->slots, tables ? _mm256_add_epi32(indices, _mm256_sllv_epi32(*tables, c->log)) : indices);
  __m256i symbols = low_bits(slots, 8);
  __m256i quotients = _mm256_srlv_epi32(*states, c->log);
  __m256i x = _mm256_and_si256(_mm256_srli_epi32(slots, ANS_OFFSET_SHIFT), c->last_slot);
  // The quotient is below 2^9 and f - 1 below 2^15, so a multiplication of 16 bits will do.
  __m256i f_less_1 = _mm256_srli_epi32(slots, ANS_FREQUENCY_SHIFT);
  if (!is_packed) {
    indices = tables ? _mm256_add_epi32(symbols, _mm256_slli_epi32(*tables, 8)) : symbols;
    f_less_1 = _mm256_sub_epi32(gather(c->frequencies, indices), _mm256_set1_epi32(1));
  }
  x = _mm256_add_epi32(_mm256_add_epi32(x, quotients), _mm256_madd_epi16(quotients, f_less_1));
  // x is below 2^24, so it converts to a float exactly, in any rounding mode. The float's exponent is log(x).
  __m256i exponents = _mm256_srli_epi32(_mm256_castps_si256(_mm256_cvtepi32_ps(x)), 23);
  __m256i widths = _mm256_sub_epi32(c->top_exponent, exponents);
  *states = _mm256_add_epi32(_mm256_sllv_epi32(x, widths), read_bits(c, widths));
  return symbols;
}

// Stores the symbols of two vectors.
ANS_AVX2 ANS_INLINE void store_symbols(uint8_t *out, __m256i first, __m256i second, bool is_pairs) {
  __m256i halves = _mm256_permute4x64_epi64(_mm256_packus_epi32(first, second), 0xD8);
  if (is_pairs) ans_store_vector(out, halves);
  else
    _mm_storeu_si128((__m128i *)out,
                     _mm_packus_epi16(_mm256_castsi256_si128(halves), _mm256_extracti128_si256(halves, 1)));
}

ANS_AVX2 ANS_INLINE size_t decode(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count,
                                  size_t vectors, step_kind kind, table_choice choice) {
  const unsigned log = payload->tables.log;
  coder c = {payload->tables.slots,
             payload->tables.frequencies,
             payload->bits.bytes,
             payload->bits.position,
             _mm256_set1_epi32((int)log),
             _mm256_set1_epi32((1 << log) - 1),
             _mm256_set1_epi32((int)(log + payload->codec.accuracy + 127))};
  uint32_t map[ANS_BYTE_VALUES];
  for (size_t i = 0; choice == BY_LAST_SYMBOL && i < ANS_BYTE_VALUES; i++) map[i] = payload->tables.order1_map[i];
  __m256i states[MAX_VECTORS];
  __m256i tables[MAX_VECTORS];
  ANS_UNROLL
  for (size_t v = 0; v < vectors; v++) {
    states[v] = ans_load_vector(payload->states + 8 * v);
    tables[v] = ans_load_vector(payload->next_tables + 8 * v);
  }

  const size_t size = payload->bits.size;
  size_t done = 0;
  for (; done + 8 * vectors <= count && c.position / 8 + vectors * ANS_VECTOR_READ_BYTES <= size; done += 8 * vectors) {
    __m256i symbols[MAX_VECTORS];
    ANS_UNROLL
    for (size_t v = 0; v < vectors; v++) {
      if (choice == BY_CONTEXT) tables[v] = ans_widen_bytes(table_numbers + done + 8 * v);
      const __m256i *chosen = choice == ONE_TABLE ? NULL : &tables[v];
      symbols[v] = kind <= TANS_PAIRS ? step_tans(&c, &states[v], chosen, kind == TANS_PAIRS)
                                      : step_rans(&c, &states[v], chosen, kind == RANS_PACKED);
      if (choice == BY_LAST_SYMBOL) tables[v] = gather(map, symbols[v]);
      if (v % 2 == 1)
        store_symbols(out + (done + 8 * (v - 1)) * (kind == TANS_PAIRS ? 2 : 1), symbols[v - 1], symbols[v],
                      kind == TANS_PAIRS);
    }
  }

  ANS_UNROLL
  for (size_t v = 0; v < vectors; v++) {
    ans_store_vector(payload->states + 8 * v, states[v]);
    if (choice == BY_LAST_SYMBOL) ans_store_vector(payload->next_tables + 8 * v, tables[v]);
  }
  payload->bits.position = c.position;
  return done;
}

// The last three arguments of `decode` are always constants, so that each case gets a loop of its own.
ANS_AVX2 ANS_INLINE size_t decode_with(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count,
                                       size_t vectors, step_kind kind) {
  if (table_numbers) return decode(payload, table_numbers, out, count, vectors, kind, BY_CONTEXT);
  if (kind != TANS_BYTES && payload->tables.order1_map)
    return decode(payload, NULL, out, count, vectors, kind, BY_LAST_SYMBOL);
  return decode(payload, NULL, out, count, vectors, kind, ONE_TABLE);
}

ANS_AVX2 size_t ans_decode_symbols_avx2(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out,
                                        size_t count) {
  if (payload->tables.is_pairs) return decode(payload, NULL, out, count, 4, TANS_PAIRS, ONE_TABLE);
  // With few lanes, a step must wait for the one before, and scalar code has the shorter wait.
  if (payload->codec.coder == ANS_TANS && payload->lanes == 32)
    return decode_with(payload, table_numbers, out, count, 4, TANS_BYTES);
  if (payload->codec.coder != ANS_FIXED_RANS || payload->lanes < 16) return 0;
  bool is_packed = payload->tables.log <= ANS_MAX_PACKED_LOG;
  if (payload->lanes == 16)
    return is_packed ? decode_with(payload, table_numbers, out, count, 2, RANS_PACKED)
                     : decode_with(payload, table_numbers, out, count, 2, RANS_WIDE);
  return is_packed ? decode_with(payload, table_numbers, out, count, 4, RANS_PACKED)
                   : decode_with(payload, table_numbers, out, count, 4, RANS_WIDE);
}

#endif
