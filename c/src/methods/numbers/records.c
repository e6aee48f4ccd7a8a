#include "records.h"

#include "scaling.h"

ans_field_writer ans_field_writer_of(const ans_workspace *work, const ans_layout *layout, const ans_field *field,
                                     uint8_t *out) {
  bool is_scaled = field->mode == ANS_MODE_QUOTIENT || field->mode == ANS_MODE_PRODUCT;
  return (ans_field_writer){
      .work = work,
      .field = field,
      .records = out + layout->head,
      .stride = layout->stride,
      .use_hardware_floats = is_scaled && work->fast && ans_hardware_floats_are_exact(),
  };
}

// A signed 32-bit number, modulo 2^64.
ANS_INLINE uint64_t sign_extend(uint32_t number) { return (uint64_t)(int64_t)(int32_t)number; }

ANS_INLINE void add_halves(uint64_t *words, const uint32_t *low, const uint32_t *high, size_t count) {
  for (size_t i = 0; low && i < count; i++) words[i] += sign_extend(low[i]);
  for (size_t i = 0; high && i < count; i++) words[i] += (uint64_t)high[i] << 32;
}

// Replaces each word with the running total, and returns the last.
static uint64_t accumulate(uint64_t *words, size_t count, uint64_t total) {
  for (size_t i = 0; i < count; i++) words[i] = total += words[i];
  return total;
}

bool ans_set_entries(ans_workspace *work, ans_field_writer *writer, const uint32_t *low, const uint32_t *high) {
  size_t count = writer->field->entry_count;
  uint64_t *entries = ans_zeroed_scratch(work, count * sizeof *entries);
  if (!entries) return false;
  add_halves(entries, low, high, count);
  accumulate(entries, count, 0);
  writer->entries = entries;
  return true;
}

ANS_INLINE uint64_t single_to_double(uint32_t value) {
  uint64_t sign = sign_extend(value) >> 63 ? UINT64_MAX : 0;
  uint64_t magnitude = sign_extend(value) ^ sign;
  return (magnitude == 0 ? 0 : (magnitude << 29) + ((uint64_t)896 << 52)) ^ sign;
}

ANS_INLINE void guess_words(const ans_field_writer *writer, const uint32_t *values, uint64_t *words, size_t count) {
  const ans_field *field = writer->field;
  switch (field->mode) {
    case ANS_MODE_MULTIPLE:
    case ANS_MODE_STEPS: {
      // (v + 1) * factor - 1 is v * factor + (factor - 1).
      uint64_t factor = field->factor;
      uint64_t if_negative = field->is_float && field->mode == ANS_MODE_MULTIPLE ? factor - 1 : 0;
      for (size_t i = 0; i < count; i++)
        words[i] = sign_extend(values[i]) * factor + (if_negative & (0 - (uint64_t)(values[i] >> 31)));
      break;
    }
    case ANS_MODE_QUOTIENT:
    case ANS_MODE_PRODUCT:
      if (writer->use_hardware_floats) ans_scale_with_hardware(field, values, words, count);
      else ans_scale_with_integers(field, values, words, count);
      break;
    case ANS_MODE_SINGLE:
      for (size_t i = 0; i < count; i++) words[i] = single_to_double(values[i]);
      break;
    case ANS_MODE_DICTIONARY: {
      size_t last = field->entry_count - 1;
      for (size_t i = 0; i < count; i++) words[i] = writer->entries[ANS_MIN(values[i], last)];
      break;
    }
  }
}

ANS_INLINE uint32_t reverse_bytes32(uint32_t x) { return x << 24 | (x & 0xFF00) << 8 | (x >> 8 & 0xFF00) | x >> 24; }

// "Types", for a width of 8.
ANS_INLINE void store_wide(const ans_field *field, const uint64_t *words, size_t count, uint8_t *out, size_t stride) {
  const uint64_t inverted_bits = field->is_float ? UINT64_MAX >> 1 : 0;
  const bool is_big_endian = field->is_big_endian;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = words[i] ^ (inverted_bits & (0 - (words[i] >> 63)));
    if (is_big_endian) word = (uint64_t)reverse_bytes32((uint32_t)word) << 32 | reverse_bytes32((uint32_t)(word >> 32));
    ans_store(out + i * stride, 8, word);
  }
}

ANS_INLINE void store_each(const uint32_t *words, size_t count, size_t width, uint8_t *out, size_t stride) {
  if (stride == width) {
    for (size_t i = 0; i < count; i++) ans_store(out + i * width, width, words[i]);
  } else {
    ANS_UNROLL
    for (size_t i = 0; i < count; i++) ans_store(out + i * stride, width, words[i]);
  }
}

// "Types", for a width up to 4, where only the low half of each word matters. Each step is a loop of its own, and
// each width a constant, so that the compiler can use vectors.
ANS_INLINE void store_narrow(const ans_field *field, uint32_t *words, size_t count, uint8_t *out, size_t stride) {
  const unsigned unused_bits = 32 - 8 * (unsigned)field->width;
  if (field->is_float)
    for (size_t i = 0; i < count; i++)
      words[i] ^= (uint32_t)((int32_t)(words[i] << unused_bits) >> 31) >> (unused_bits + 1);
  if (field->is_big_endian)
    for (size_t i = 0; i < count; i++) words[i] = reverse_bytes32(words[i]) >> unused_bits;
  switch (field->width) {
    case 1: store_each(words, count, 1, out, stride); break;
    case 2: store_each(words, count, 2, out, stride); break;
    case 3: store_each(words, count, 3, out, stride); break;
    default: store_each(words, count, 4, out, stride); break;
  }
}

ANS_INLINE void write_field(ans_field_writer *writer, const uint32_t *values, const uint32_t *low, const uint32_t *high,
                            size_t count) {
  const ans_field *field = writer->field;
  uint8_t *out = writer->records + writer->written * writer->stride + field->offset;
  writer->written += count;
  uint32_t low_halves[ANS_RECORD_BATCH];

  // The commonest case needs no words of 64 bits.
  if (writer->work->fast && field->width <= 4 && field->mode == ANS_MODE_MULTIPLE && !field->is_float && !low) {
    const uint32_t factor = (uint32_t)field->factor;
    for (size_t i = 0; i < count; i++) low_halves[i] = values[i] * factor;
    store_narrow(field, low_halves, count, out, writer->stride);
    return;
  }

  uint64_t words[ANS_RECORD_BATCH];
  guess_words(writer, values, words, count);
  add_halves(words, low, high, count);
  if (field->mode == ANS_MODE_STEPS) writer->last_word = accumulate(words, count, writer->last_word);
  if (field->width == 8) {
    store_wide(field, words, count, out, writer->stride);
    return;
  }
  for (size_t i = 0; i < count; i++) low_halves[i] = (uint32_t)words[i];
  store_narrow(field, low_halves, count, out, writer->stride);
}

ANS_AVX2 static void write_field_avx2(ans_field_writer *writer, const uint32_t *values, const uint32_t *low,
                                      const uint32_t *high, size_t count) {
  write_field(writer, values, low, high, count);
}

void ans_write_field(ans_field_writer *writer, const uint32_t *values, const uint32_t *low, const uint32_t *high,
                     size_t count) {
  if (writer->work->avx2) write_field_avx2(writer, values, low, high, count);
  else write_field(writer, values, low, high, count);
}
