// Turns values into the bytes of a field. See "Modes" and "Types" in docs/format/numbers.md.

#ifndef ANS_RECORDS_H
#define ANS_RECORDS_H

#include "layout.h"

// Records are restored this many at a time, so that each step finds the last one's results in the L1 cache.
enum { ANS_RECORD_BATCH = 1024 };

typedef struct ans_field_writer {
  const ans_workspace *work;
  const ans_field *field;
  uint8_t *records;
  size_t stride;
  size_t written;
  bool use_hardware_floats;
  uint64_t last_word;      // For the mode `steps`.
  const uint64_t *entries; // For the mode `dictionary`.
} ans_field_writer;

// `out` is the start of the chunk.
ans_field_writer ans_field_writer_of(const ans_workspace *work, const ans_layout *layout, const ans_field *field,
                                     uint8_t *out);

// Adds up a dictionary's entries from the halves of their steps. A half that is NULL is all zeros.
bool ans_set_entries(ans_workspace *work, ans_field_writer *writer, const uint32_t *low, const uint32_t *high);

// Writes the field of the next `count` records, at most ANS_RECORD_BATCH. `low` and `high` are the halves of their
// corrections, and may be NULL.
void ans_write_field(ans_field_writer *writer, const uint32_t *values, const uint32_t *low, const uint32_t *high,
                     size_t count);

#endif
