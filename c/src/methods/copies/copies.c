#include "copies.h"

enum { GAPS, SHIFTS, CORRECTIONS, LENGTHS, DIFFERENCES, LITERALS, PART_COUNT };
enum { FIELD_BYTES = 4, HEADER_BYTES = FIELD_BYTES * (1 + PART_COUNT), SPARE_BYTES = 32 };

static const char TOO_MUCH[] = "the copies and literals are longer than their chunk";

// "The body"
bool ans_read_delta(ans_workspace *work, const ans_coded *chunk, ans_delta *delta) {
  ans_body body;
  if (!ans_open_body(&body, work, chunk)) return false;
  uint64_t check = ans_read_number(&body.in, FIELD_BYTES);
  ans_coded parts[PART_COUNT];
  size_t total = 0;
  for (size_t i = 0; i < PART_COUNT; i++) {
    size_t size = ans_read_size(&body.in, 0, body.size + SPARE_BYTES - total, "the parts of a delta are too large");
    parts[i] = (ans_coded){.size = size};
    total += size;
  }
  uint8_t *bytes = ans_find_parts(&body, parts, PART_COUNT) ? ans_scratch(work, HEADER_BYTES + total) : NULL;
  if (!bytes) return false;
  ans_store(bytes, FIELD_BYTES, check);
  for (size_t i = 0; i < PART_COUNT; i++) ans_store(bytes + FIELD_BYTES * (1 + i), FIELD_BYTES, parts[i].size);
  *delta = (ans_delta){bytes, HEADER_BYTES + total};
  return ans_decode_parts(&body, parts, PART_COUNT, bytes + HEADER_BYTES);
}

// Copies `length` bytes from `distance` back, to `written` bytes into the chunk at `out`.
static bool copy(const ans_copy_sources *from, int64_t distance, size_t length, uint8_t *out, size_t written,
                 ans_fault *fault) {
  if (length == 0 || (int64_t)length > distance) return ans_corrupt(fault, "a copy is empty, or overlaps its source");
  uint64_t position = from->base_size + from->offset + written;
  if ((uint64_t)distance > position) return ans_corrupt(fault, "a copy starts before its base or its frame");
  uint64_t source = position - (uint64_t)distance;
  if (source < from->base_size) {
    if (source + length > from->base_size) return ans_corrupt(fault, "a copy runs past the end of the base");
    memcpy(out + written, from->base + source, length);
    return true;
  }
  if ((uint64_t)distance > from->window_size) return ans_corrupt(fault, "a copy starts outside the window");

  // The source may start in earlier chunks, and go on in this one.
  uint64_t offset = source - from->base_size;
  size_t earlier = offset < from->offset ? (size_t)ANS_MIN(length, from->offset - offset) : 0;
  ans_read_window(from->window, offset, out + written, earlier);
  if (earlier < length) memcpy(out + written + earlier, out + (offset + earlier - from->offset), length - earlier);
  return true;
}

static void add_differences(uint8_t *bytes, const uint8_t *differences, size_t count) {
  int carry = 0;
  for (size_t i = 0; i < count; i++) {
    int sum = bytes[i] + (int8_t)differences[i] + carry;
    bytes[i] = (uint8_t)sum;
    carry = sum >> 8;
  }
}

// "Sources"
bool ans_apply_delta(const ans_delta *delta, const ans_copy_sources *sources, uint8_t *out, size_t size,
                     ans_fault *fault) {
  ans_reader parts[PART_COUNT];
  const uint8_t *next = delta->bytes + HEADER_BYTES;
  for (size_t i = 0; i < PART_COUNT; i++) {
    size_t part_size = (size_t)ans_load(delta->bytes + FIELD_BYTES * (1 + i), FIELD_BYTES);
    parts[i] = ans_reader_of(next, part_size, fault, "a part of a delta runs out");
    next += part_size;
  }

  size_t written = 0;
  int64_t distance = (int64_t)sources->base_size;
  while (ans_bytes_left(&parts[GAPS]) > 0) {
    size_t gap = ans_read_size(&parts[GAPS], 0, size - written, TOO_MUCH);
    const uint8_t *literals = ans_read_bytes(&parts[LITERALS], gap);
    if (!literals) return false;
    memcpy(out + written, literals, gap);
    written += gap;

    distance += ans_read_signed(&parts[SHIFTS]);
    size_t corrected = ans_read_size(&parts[CORRECTIONS], 0, size - written, TOO_MUCH);
    size_t length = corrected + ans_read_size(&parts[LENGTHS], 0, size - written - corrected, TOO_MUCH);
    const uint8_t *differences = ans_read_bytes(&parts[DIFFERENCES], corrected);
    if (!differences || !copy(sources, distance, length, out, written, fault)) return false;
    add_differences(out + written, differences, corrected);
    written += length;
  }

  for (size_t i = 0; i < LITERALS; i++)
    if (ans_bytes_left(&parts[i]) > 0) return ans_corrupt(fault, "a part of a delta has bytes left over");
  if (ans_bytes_left(&parts[LITERALS]) != size - written)
    return ans_corrupt(fault, "the copies and literals do not add up to their chunk");
  memcpy(out + written, parts[LITERALS].next, size - written);
  return true;
}
