#include "frames.h"

#include <stdlib.h>

#include "../src/base/xxh64.h"

static uint8_t byte_of_chunk(uint64_t number) { return (uint8_t)(1 + number % 251); }

static uint8_t *put(uint8_t *out, const void *bytes, size_t size) { return (uint8_t *)memcpy(out, bytes, size) + size; }

static uint8_t *put_varint(uint8_t *out, uint64_t value) {
  for (; value >= 0x80; value >>= 7) *out++ = (uint8_t)(value | 0x80);
  *out++ = (uint8_t)value;
  return out;
}

void append_frame(blob *file, size_t first, frame_shape shape) {
  uint8_t *start = realloc(file->data, file->size + 32 + shape.chunks * (16 + (size_t)shape.is_stored * CHUNK_SIZE));
  CHECK(start);
  // The checksums are linked, so every chunk has the seed 0, and equal chunks have equal checksums.
  const uint8_t header[] = {0x89, 0x41, 0x4E, 0x53, 1, shape.window > 0 ? 0x13 : 0x11};
  uint8_t *out = put(start + file->size, header, sizeof header);
  if (shape.window > 0) out = put_varint(out, shape.window);

  uint64_t checksums[256] = {0};
  for (size_t i = 0; i < shape.chunks; i++) {
    uint8_t original[CHUNK_SIZE];
    uint8_t byte = byte_of_chunk(first + i);
    if (shape.is_stored || checksums[byte] == 0)
      checksums[byte] = ans_xxh64(memset(original, byte, CHUNK_SIZE), CHUNK_SIZE, 0);
    const uint8_t run[] = {3, 0x00, 0x01, byte}; // The body's length, a codec, and a run block.
    *out++ = shape.is_stored ? 0x81 : 0x82;
    out = put_varint(out, CHUNK_SIZE);
    out = shape.is_stored ? put(out, original, CHUNK_SIZE) : put(out, run, sizeof run);
    ans_store(out, 4, checksums[byte] + (i + 1 == shape.damaged));
    out += 4;
  }
  *out++ = 0;
  out = put_varint(out, (uint64_t)shape.chunks * CHUNK_SIZE);
  *file = (blob){start, (size_t)(out - start)};
}

bool is_original(blob output, uint64_t start) {
  for (size_t i = 0; i < output.size; i++)
    if (output.data[i] != byte_of_chunk((start + i) / CHUNK_SIZE)) return false;
  return true;
}
