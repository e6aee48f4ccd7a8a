// See "Regions" in docs/format.md.

#include "body.h"

enum { MAX_PARTS = 256 };

// What the list has not yet taken from a part.
typedef struct unread {
  const uint8_t *next;
  size_t size;
} unread;

static bool follow_list(ans_reader *list, unread *parts, size_t count, uint8_t *out) {
  while (ans_bytes_left(list) > 0) {
    size_t number = ans_read_byte(list);
    if (number >= count) return ans_corrupt(list->fault, "a region is in a part that does not exist");
    unread *part = &parts[number];
    size_t length = ans_read_size(list, 0, part->size, "a region runs past the end of its part");
    if (ans_failed(list->fault)) return false;
    memcpy(out, part->next, length);
    out += length;
    *part = (unread){part->next + length, part->size - length};
  }
  for (size_t i = 0; i < count; i++)
    if (parts[i].size > 0) return ans_corrupt(list->fault, "the regions leave bytes of a part unused");
  return true;
}

bool ans_decode_regions(ans_body *body, uint8_t *out) {
  // The list comes before the numbered parts, so part i is coded[1 + i].
  size_t count = ans_read_byte(&body->in) + 1;
  ans_coded *coded = ans_zeroed_scratch(body->work, (1 + count) * sizeof *coded);
  if (!coded) return false;
  coded[0].size = ans_read_part_size(body);
  size_t left = body->size;
  for (size_t i = 1; i < count; i++) {
    coded[i].size = ans_read_size(&body->in, 0, left, "the parts of the regions are larger than their chunk");
    left -= coded[i].size;
  }
  coded[count].size = left;

  const uint8_t *bytes = ans_read_parts(body, coded, 1 + count);
  if (!bytes) return false;
  ans_reader list = ans_reader_of(bytes, coded[0].size, body->fault, "the list of regions ends inside an entry");
  unread parts[MAX_PARTS];
  for (size_t i = 0; i < count; i++) {
    bytes += coded[i].size;
    parts[i] = (unread){bytes, coded[1 + i].size};
  }
  return follow_list(&list, parts, count, out);
}
