#include "history.h"

bool ans_start_history(ans_workspace *work, ans_history **history, const ans_dictionary *dictionary) {
  ans_history *h = *history;
  if (!h) {
    h = *history = ans_allocate(work, sizeof *h);
    if (!h) return false;
    h->bytes = (ans_buffer){NULL, 0};
    h->tables = (ans_table_set){.predefined = h->predefined};
    ans_build_predefined_tables(h->predefined);
  }
  h->content = dictionary ? dictionary->content : NULL;
  h->content_size = dictionary ? (int32_t)dictionary->content_size : 0;
  h->size = 0;
  h->last_starts[0] = h->last_starts[1] = ANS_CONTENT_START;
  h->step_count = 0;
  for (size_t i = 0; i < ANS_MESSAGE_TABLES; i++)
    h->tables.tables[i] = dictionary ? dictionary->tables.tables[i] : NULL;
  return true;
}

void ans_destroy_history(ans_workspace *work, ans_history *history) {
  if (!history) return;
  ans_free_table_set(work, &history->tables);
  ans_release(work, history->bytes.memory);
  ans_release(work, history);
}
