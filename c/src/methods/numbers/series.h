// Decodes the tokens of a series, and turns them into numbers. See "Series" in docs/format/numbers.md.

#ifndef ANS_SERIES_H
#define ANS_SERIES_H

#include "layout.h"

// Token t stands for the number bases[t] + bits(widths[t]), modulo 2^32.
typedef struct ans_series_reader {
  const ans_series *series;
  const uint8_t *tokens; // The next to be read.
  ans_bits raw;
  uint32_t bases[ANS_BYTE_VALUES];
  uint8_t widths[ANS_BYTE_VALUES];
} ans_series_reader;

ANS_INLINE uint32_t ans_number_of_token(const ans_series_reader *reader, uint8_t token, ans_bits *raw) {
  return reader->bases[token] + ans_read_bits(raw, reader->widths[token]);
}

// The number of symbols in the streams of a series.
size_t ans_series_symbols(const ans_series *series);

// Reads the streams of a series that is present. `latest` points into a list of the tokens of each series so far,
// at the free entry for this one. Returns a reader in scratch memory, or NULL after a fault.
ans_series_reader *ans_open_series(ans_body *body, const ans_series *series, const uint8_t **latest);

// Writes the next `count` numbers. A `reader` of NULL is an absent series, whose numbers are 0.
void ans_read_numbers(const ans_workspace *work, ans_series_reader *reader, uint32_t *numbers, size_t count);

// Writes most of those numbers, and returns how many. It moves `reader->raw` on, but not `reader->tokens`.
size_t ans_read_numbers_avx2(ans_series_reader *reader, uint32_t *numbers, size_t count);

// Checks that the raw bits were used up. A `reader` of NULL passes.
bool ans_close_series(const ans_series_reader *reader, ans_fault *fault);

#endif
