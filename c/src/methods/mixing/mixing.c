// Picks the model of a mixed chunk. See "Fields" in docs/format/mixing.md.

#include "../filters.h"
#include "models.h"

enum { MODEL_FOR_BYTES, MODEL_FOR_NUMBERS };

bool ans_decode_mixing(ans_body *body, uint8_t *out) {
  if (body->streams.codec.coder != ANS_FIXED_RANS) return ans_reserved(body->fault, "codec for mixing");
  unsigned byte = ans_read_byte(&body->in);
  unsigned model = byte & 15;
  unsigned filter = byte >> 4;
  if (model > MODEL_FOR_NUMBERS) return ans_reserved(body->fault, "mixing model");
  if (model == MODEL_FOR_NUMBERS) {
    if (filter != ANS_FILTER_NONE) return ans_reserved(body->fault, "branch filter for numbers");
    return ans_decode_mixed_numbers(body, out);
  }
  if (!ans_check_filter(filter, body->fault) || !ans_decode_mixed_bytes(body, out)) return false;
  ans_undo_filter(filter, out, body->size);
  return true;
}
