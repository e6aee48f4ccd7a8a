// See "Mask" in docs/format.md.

#include "body.h"

enum { MAX_WIDTH = 8 };
enum { EDGES, MASK, VALUES, PART_COUNT };

ANS_INLINE void fill_masked(uint8_t *elements, const uint8_t *mask, size_t count, const uint8_t *fill, size_t width) {
  uint64_t value = ans_load(fill, width);
  for (size_t i = 0; i < count; i++)
    if (mask[i]) ans_store(elements + i * width, width, value);
}

bool ans_decode_mask(ans_body *body, uint8_t *out) {
  uint64_t stated_head = ans_read_varint(&body->in);
  size_t width = ans_read_byte(&body->in);
  if (width < 1 || width > MAX_WIDTH) return ans_reserved(body->fault, "width of a masked element");
  if (stated_head + width > body->size) return ans_corrupt(body->fault, "a masked chunk has no whole element");
  const uint8_t *fill = ans_read_bytes(&body->in, width);

  size_t head = (size_t)stated_head;
  size_t count = (body->size - head) / width;
  size_t tail = (body->size - head) % width;
  ans_coded parts[PART_COUNT] = {{.size = head + tail}, {.size = count}, {.size = count * width}};
  if (!fill || !ans_find_parts(body, parts, PART_COUNT)) return false;

  // The values are decoded straight into their place.
  uint8_t *elements = out + head;
  uint8_t *edges = ans_scratch(body->work, head + tail + count);
  if (!edges || !ans_decode_parts(body, &parts[EDGES], 2, edges) ||
      !ans_decode_parts(body, &parts[VALUES], 1, elements))
    return false;
  memcpy(out, edges, head);
  memcpy(elements + count * width, edges + head, tail);

  const uint8_t *mask = edges + parts[EDGES].size;
  if (width == 2) fill_masked(elements, mask, count, fill, 2);
  else if (width == 4) fill_masked(elements, mask, count, fill, 4);
  else if (width == 8) fill_masked(elements, mask, count, fill, 8);
  else fill_masked(elements, mask, count, fill, width);
  return true;
}
