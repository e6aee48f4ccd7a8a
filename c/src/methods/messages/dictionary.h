// See "Dictionaries" in docs/format/history.md.

#ifndef ANS_DICTIONARY_H
#define ANS_DICTIONARY_H

#include "learning.h"

typedef struct ans_dictionary {
  uint32_t id;
  const uint8_t *content; // Within the caller's bytes.
  size_t content_size;
  ans_learning_table predefined[ANS_GROUPS];
  ans_table_set tables;
} ans_dictionary;

// Checks a dictionary's file, and builds its tables. Returns NULL after a fault.
ans_dictionary *ans_create_dictionary(ans_workspace *work, const uint8_t *file, size_t size);

void ans_destroy_dictionary(ans_workspace *work, ans_dictionary *dictionary);

#endif
