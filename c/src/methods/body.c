// Hands a body to its method, and finds and decodes its parts. See "Methods" and "Parts" in docs/format.md.

#include "body.h"

enum { MAX_DEPTH = 3, PART_BYTES_PER_BYTE = 8 };

// "Plain"
static bool decode_plain(ans_body *body, uint8_t *out) {
  body->streams.symbols_left = body->size;
  return ans_read_stream(&body->streams, out, body->size, NULL, NULL);
}

static ans_method *method_of(unsigned kind) {
  switch (kind) {
    case ANS_KIND_PLAIN: return decode_plain;
    case ANS_KIND_TRANSPOSE: return ans_decode_transpose;
    case ANS_KIND_PACKED: return ans_decode_packed;
    case ANS_KIND_MATCHES: return ans_decode_matches;
    case ANS_KIND_NUMBERS: return ans_decode_numbers;
    case ANS_KIND_MIXING: return ans_decode_mixing;
    case ANS_KIND_REGIONS: return ans_decode_regions;
    case ANS_KIND_MASK: return ans_decode_mask;
    case ANS_KIND_COLUMNS: return ans_decode_columns;
    default: return NULL;
  }
}

bool ans_is_self_contained(unsigned kind) { return kind == ANS_KIND_STORED || method_of(kind); }

bool ans_open_body(ans_body *body, ans_workspace *work, const ans_coded *chunk) {
  body->work = work;
  body->fault = &work->fault;
  body->in = ans_reader_of(chunk->body, chunk->body_size, body->fault, "a chunk's body ends too soon");
  body->size = chunk->size;
  body->depth = 0;
  body->part_budget = PART_BYTES_PER_BYTE * chunk->size;
  body->streams.work = work;
  body->streams.in = &body->in;
  body->streams.symbols_left = 0;
  body->streams.repeat = ANS_NOTHING_TO_REPEAT;
  return ans_read_codec(&body->in, &body->streams.codec);
}

static bool check_nothing_follows(ans_body *body) {
  return ans_bytes_left(&body->in) == 0 || ans_corrupt(body->fault, "a chunk's body has bytes left over");
}

// `parent` is NULL for a chunk.
static bool decode(ans_workspace *work, ans_body *parent, const ans_coded *coded, uint8_t *out) {
  ans_method *method = method_of(coded->kind);
  if (!method) {
    memcpy(out, coded->body, coded->size);
    return true;
  }
  ans_body body;
  if (!ans_open_body(&body, work, coded)) return false;
  if (parent) {
    body.depth = parent->depth + 1;
    body.part_budget = parent->part_budget;
  }
  const ans_scratch_block *mark = work->scratch;
  bool ok = method(&body, out) && check_nothing_follows(&body);
  ans_release_scratch(work, mark);
  if (parent) parent->part_budget = body.part_budget;
  return ok;
}

bool ans_decode_self_contained(ans_workspace *work, const ans_coded *chunk, uint8_t *out) {
  return decode(work, NULL, chunk, out);
}

static bool find_part(ans_body *body, ans_coded *part) {
  if (body->depth >= MAX_DEPTH) return ans_corrupt(body->fault, "parts are nested more than three deep");
  if (part->size > body->size) return ans_corrupt(body->fault, "a part is larger than what holds it");
  if (part->size > body->part_budget) return ans_corrupt(body->fault, "a chunk's parts are too large in all");
  body->part_budget -= part->size;
  if (part->size == 0) return true;

  part->kind = ans_read_byte(&body->in);
  if (!ans_is_self_contained(part->kind)) return ans_reserved(body->fault, "kind of part");
  part->body_size = part->size;
  if (part->kind != ANS_KIND_STORED)
    part->body_size = ans_read_size(&body->in, 0, part->size, "a part's body is longer than the part");
  part->body = ans_read_bytes(&body->in, part->body_size);
  return part->body != NULL;
}

bool ans_find_parts(ans_body *body, ans_coded *parts, size_t count) {
  if (ans_failed(body->fault)) return false;
  for (size_t i = 0; i < count; i++)
    if (!find_part(body, &parts[i])) return false;
  return body->streams.symbols_left > 0 || check_nothing_follows(body);
}

bool ans_decode_parts(ans_body *body, const ans_coded *parts, size_t count, uint8_t *out) {
  for (size_t i = 0; i < count; out += parts[i++].size)
    if (parts[i].size > 0 && !decode(body->work, body, &parts[i], out)) return false;
  return true;
}

uint8_t *ans_read_parts(ans_body *body, ans_coded *parts, size_t count) {
  if (!ans_find_parts(body, parts, count)) return NULL;
  size_t total = 0;
  for (size_t i = 0; i < count; i++) total += parts[i].size;
  uint8_t *bytes = ans_scratch(body->work, total);
  return bytes && ans_decode_parts(body, parts, count, bytes) ? bytes : NULL;
}
