// See "Packed" in docs/format.md.

#include "body.h"

enum { MIN_ALPHABET = 2, MAX_ALPHABET = 16 };

// Expands each packed byte through a table of the `per_byte` original bytes that it stands for.
ANS_INLINE void unpack(const uint8_t *packed, const uint8_t *alphabet, size_t per_byte, uint8_t *out, size_t size) {
  size_t width = 8 / per_byte;
  uint8_t expansions[ANS_BYTE_VALUES][8];
  for (size_t byte = 0; byte < ANS_BYTE_VALUES; byte++)
    for (size_t i = 0; i < per_byte; i++) expansions[byte][i] = alphabet[(byte >> (i * width)) & ((1U << width) - 1)];

  size_t whole = size / per_byte;
  for (size_t i = 0; i < whole; i++) memcpy(out + i * per_byte, expansions[packed[i]], per_byte);
  if (size % per_byte > 0) memcpy(out + whole * per_byte, expansions[packed[whole]], size % per_byte);
}

bool ans_decode_packed(ans_body *body, uint8_t *out) {
  size_t entries = ans_read_byte(&body->in);
  if (entries < MIN_ALPHABET || entries > MAX_ALPHABET)
    return ans_corrupt(body->fault, "a packed alphabet does not have 2 to 16 entries");
  const uint8_t *listed = ans_read_bytes(&body->in, entries);
  if (!listed) return false;
  uint8_t alphabet[MAX_ALPHABET] = {0};
  memcpy(alphabet, listed, entries);

  size_t width = entries <= 2 ? 1 : entries <= 4 ? 2 : 4;
  size_t length = (body->size * width + 7) / 8;
  uint8_t *packed = ans_scratch(body->work, length);
  body->streams.symbols_left = length;
  if (!packed || !ans_read_stream(&body->streams, packed, length, NULL, NULL)) return false;

  if (width == 1) unpack(packed, alphabet, 8, out, body->size);
  else if (width == 2) unpack(packed, alphabet, 4, out, body->size);
  else unpack(packed, alphabet, 2, out, body->size);
  return true;
}
