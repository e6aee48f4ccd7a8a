// The bytes and tables in which messages are decoded. See docs/format/history.md.

#ifndef ANS_HISTORY_H
#define ANS_HISTORY_H

#include "../body.h"
#include "dictionary.h"

enum { ANS_MAX_MESSAGE = 1 << 17, ANS_MAX_HISTORY = 1 << 22, ANS_STEPS_LEARNT = 8192 };

// The source of the content's first byte.
enum { ANS_CONTENT_START = -(1 << 23) };

typedef struct ans_history {
  const uint8_t *content;
  int32_t content_size;
  ans_buffer bytes; // All its messages so far, end to end.
  int32_t size;
  int32_t last_starts[2]; // Of the latest message and the one before, or ANS_CONTENT_START.
  ans_learning_table predefined[ANS_GROUPS];
  ans_table_set tables;

  // The steps of the latest message. The tables learn from them only when another message follows.
  ans_step_record steps[ANS_STEPS_LEARNT];
  size_t step_count;
} ans_history;

// Starts a new history, and allocates `*history` if it is NULL. `dictionary` may be NULL.
bool ans_start_history(ans_workspace *work, ans_history **history, const ans_dictionary *dictionary);

void ans_destroy_history(ans_workspace *work, ans_history *history);

// Decodes a message, and adds it to the history.
bool ans_decode_message(ans_workspace *work, ans_history *history, const ans_coded *chunk, uint8_t *out);

#endif
