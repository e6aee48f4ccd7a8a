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

static void add_halves(uint64_t *words, const uint32_t *low, const uint32_t *high, size_t count) {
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

static uint64_t single_to_double(uint32_t value) {
  uint64_t sign = sign_extend(value) >> 63 ? UINT64_MAX : 0;
  uint64_t magnitude = sign_extend(value) ^ sign;
  return (magnitude == 0 ? 0 : (magnitude << 29) + ((uint64_t)896 << 52)) ^ sign;
}

static void guess_words(const ans_field_writer *writer, const uint32_t *values, uint64_t *words, size_t count) {
  const ans_field *field = writer->field;
  switch (field->mode) {
    case ANS_MODE_MULTIPLE:
    case ANS_MODE_STEPS: {
      // (v + 1) * factor - 1 is v * factor + (factor - 1).
      uint64_t factor = field->factor;
      uint64_t if_negative = field->is_float && field->mode == ANS_MODE_MULTIPLE ? factor - 1 : 0;
      for (size_t i = 0; i < count; i++) words[i] = sign_extend(values[i]) * factor + (values[i] >> 31) * if_negative;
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

static uint64_t reverse_bytes(uint64_t x) {
  x = (x & 0x00FF00FF00FF00FF) << 8 | (x >> 8 & 0x00FF00FF00FF00FF);
  x = (x & 0x0000FFFF0000FFFF) << 16 | (x >> 16 & 0x0000FFFF0000FFFF);
  return x << 32 | x >> 32;
}

ANS_INLINE void store_words_of(const ans_field_writer *writer, const uint64_t *words, size_t count, size_t width) {
  const size_t bits = 8 * width;
  const size_t stride = writer->stride;
  const bool is_float = writer->field->is_float;
  const bool is_big_endian = writer->field->is_big_endian;
  uint8_t *out = writer->records + writer->written * stride + writer->field->offset;
  for (size_t i = 0; i < count; i++) {
    uint64_t word = words[i];
    if (is_float) word ^= (0 - ((word >> (bits - 1)) & 1)) >> (65 - bits);
    if (is_big_endian) word = reverse_bytes(word) >> (64 - bits);
    ans_store(out + i * stride, width, word);
  }
}

// Each width is passed as a constant, so that it gets a loop of its own.
static void store_words(const ans_field_writer *writer, const uint64_t *words, size_t count) {
  switch (writer->field->width) {
    case 1: store_words_of(writer, words, count, 1); break;
    case 2: store_words_of(writer, words, count, 2); break;
    case 3: store_words_of(writer, words, count, 3); break;
    case 4: store_words_of(writer, words, count, 4); break;
    default: store_words_of(writer, words, count, 8); break;
  }
}

void ans_write_field(ans_field_writer *writer, const uint32_t *values, const uint32_t *low, const uint32_t *high,
                     size_t count) {
  uint64_t words[ANS_RECORD_BATCH];
  guess_words(writer, values, words, count);
  add_halves(words, low, high, count);
  if (writer->field->mode == ANS_MODE_STEPS) writer->last_word = accumulate(words, count, writer->last_word);
  store_words(writer, words, count);
  writer->written += count;
}
