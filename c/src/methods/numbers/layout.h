// The fields of a chunk of numbers, which the mixing model for numbers has too. See docs/format/numbers.md.

#ifndef ANS_LAYOUT_H
#define ANS_LAYOUT_H

#include "../body.h"

enum { ANS_MAX_STRIDE = 256, ANS_MAX_NEIGHBOURS = 8, ANS_MAX_TERMS = 48 };

// A place `back` series or columns earlier, and `lag` records earlier.
typedef struct ans_source {
  uint32_t back;
  uint32_t lag;
} ans_source;

typedef struct ans_series {
  unsigned precision; // 0 if the series is absent.
  size_t length;
  unsigned frequent_count;
  ans_reader frequent; // At the first frequent value. They have been checked.
  unsigned scale_log;  // 0 if the series has no scales.
  unsigned neighbour_count;
  ans_source neighbours[ANS_MAX_NEIGHBOURS];
  ans_bits raw;
} ans_series;

// The series of a column, in the order in which they are stored.
enum { ANS_ENTRIES_LOW, ANS_ENTRIES_HIGH, ANS_RESIDUALS, ANS_CORRECTIONS_LOW, ANS_CORRECTIONS_HIGH, ANS_SERIES_COUNT };

typedef struct ans_predictor {
  size_t stretch_count;
  uint32_t centre; // If there are no stretches.
  unsigned term_count;
  ans_source terms[ANS_MAX_TERMS];
  ans_reader stretches; // At the first stretch. They have been checked, and are read again as they are needed.
} ans_predictor;

// Values, weights and sums are all kept modulo 2^32, which is the page's `wrap`.
typedef struct ans_stretch {
  size_t end; // The record after its last.
  unsigned shift;
  uint32_t bias;
  unsigned term_count; // Without the terms that it leaves out.
  ans_source terms[ANS_MAX_TERMS];
  uint32_t weights[ANS_MAX_TERMS];
} ans_stretch;

typedef enum ans_mode {
  ANS_MODE_MULTIPLE,
  ANS_MODE_STEPS,
  ANS_MODE_QUOTIENT,
  ANS_MODE_PRODUCT,
  ANS_MODE_SINGLE,
  ANS_MODE_DICTIONARY
} ans_mode;

// What the page calls a column: one field of every record.
typedef struct ans_field {
  size_t offset;
  size_t width;
  bool is_float;
  bool is_big_endian;
  ans_mode mode;
  uint64_t factor;     // For `multiple` and `steps`.
  uint64_t scale_bits; // For `quotient` and `product`.
  size_t entry_count;  // For `dictionary`.
  ans_predictor predictor;
  ans_series series[ANS_SERIES_COUNT];
} ans_field;

typedef struct ans_layout {
  size_t head;
  size_t stride;
  size_t count; // Of records.
  size_t tail;
  uint64_t row;
  size_t field_count;
  ans_field *fields; // In scratch memory.
} ans_layout;

bool ans_read_layout(ans_body *body, ans_layout *layout);

// Reads the first stream, and puts its bytes before and after the records.
bool ans_read_edges(ans_body *body, const ans_layout *layout, uint8_t *out);

// The page's signed number, modulo 2^32.
uint32_t ans_read_signed32(ans_reader *in);

// Replaces `stretch` with the one after it, and uses that one up in `predictor`. Start with a `stretch->end` of 0.
bool ans_next_stretch(ans_predictor *predictor, size_t record_count, ans_stretch *stretch);

#endif
