#include "chunks.h"

#include "../base/xxh64.h"
#include "../methods/copies/copies.h"

static bool has_base(ans_references *references, const ans_frame *frame) {
  if (!references->base || references->base_size != frame->base_size) return false;
  if (!references->is_base_hashed) references->base_hash = ans_xxh64(references->base, references->base_size, 0);
  references->is_base_hashed = true;
  return ans_hash_matches(references->base_hash, frame->base_hash);
}

bool ans_check_frame(ans_references *references, const ans_frame *frame, ans_fault *fault) {
  const ans_dictionary *dictionary = references->dictionary;
  if (frame->window > references->max_window) return ans_fail(fault, ANS_WINDOW_LIMIT, "the window is too large");
  if (frame->flags & ANS_FLAG_BASE && !has_base(references, frame))
    return ans_fail(fault, ANS_WRONG_BASE, references->base ? "wrong base" : "no base was given");
  if (frame->flags & ANS_FLAG_DICTIONARY && (!dictionary || !ans_hash_matches(dictionary->id, frame->dictionary_id)))
    return ans_fail(fault, ANS_WRONG_DICTIONARY, dictionary ? "wrong dictionary" : "no dictionary was given");
  return true;
}

// Compares the checksum after the chunk's body, if it has one, with that of `bytes`.
static bool verify(const ans_cursor *cursor, const ans_coded *chunk, const uint8_t *bytes, size_t size,
                   ans_fault *fault) {
  if (!(cursor->frame.flags & ANS_FLAG_CHECKSUMS)) return true;
  uint64_t seed = cursor->frame.flags & ANS_FLAG_LINKED ? cursor->previous_size % 256 : cursor->offset;
  return ans_hash_matches((uint32_t)ans_xxh64(bytes, size, seed),
                          ans_load(chunk->body + chunk->body_size, ANS_CHECKSUM_BYTES)) ||
         ans_corrupt(fault, "a chunk's checksum does not match");
}

static bool decode_copies(ans_workspace *work, const ans_references *references, const ans_cursor *cursor,
                          const ans_coded *chunk, uint8_t *out) {
  const ans_frame *frame = &cursor->frame;
  ans_copy_sources sources = {references->base, (size_t)frame->base_size, &references->window, frame->window,
                              cursor->offset};
  ans_delta delta;
  if (!ans_read_delta(work, chunk, &delta) || !verify(cursor, chunk, delta.bytes, delta.size, &work->fault) ||
      !ans_apply_delta(&delta, &sources, out, chunk->size, &work->fault))
    return false;
  return !(frame->flags & ANS_FLAG_CHECKSUMS) ||
         ans_hash_matches((uint32_t)ans_xxh64(out, chunk->size, 0), ans_delta_check(&delta)) ||
         ans_corrupt(&work->fault, "the check of a chunk of copies does not match");
}

static bool decode_and_verify(ans_workspace *work, ans_references *references, const ans_cursor *cursor,
                              const ans_header *header, const uint8_t *rest, uint8_t *out) {
  ans_coded chunk = {header->kind, header->size, rest, header->body_size};
  if (chunk.kind == ANS_KIND_COPIES) return decode_copies(work, references, cursor, &chunk, out);

  const ans_dictionary *dictionary = cursor->frame.flags & ANS_FLAG_DICTIONARY ? references->dictionary : NULL;
  if (header->starts_history && !ans_start_history(work, &references->history, dictionary)) return false;
  bool ok = header->is_message ? ans_decode_message(work, references->history, &chunk, out)
                               : ans_decode_self_contained(work, &chunk, out);
  return ok && verify(cursor, &chunk, out, chunk.size, &work->fault);
}

bool ans_decode_chunk(ans_workspace *work, ans_references *references, const ans_cursor *cursor,
                      const ans_header *header, const uint8_t *rest, uint8_t *out, bool keeps_output) {
  if (cursor->offset == 0) ans_start_window(&references->window, cursor->frame.window, keeps_output ? out : NULL);
  decode_and_verify(work, references, cursor, header, rest, out);
  ans_release_scratch(work, NULL);
  if (!ans_failed(&work->fault) && ans_add_to_window(work, &references->window, cursor->offset, out, header->size))
    return true;

  memset(out, 0, header->size);
  if (work->fault.status != ANS_OUT_OF_MEMORY && ans_holds_frame_start(rest, header->body_size))
    work->fault = (ans_fault){ANS_CORRUPT, "a frame seems to be cut short, and another to start"};
  return false;
}

void ans_free_references(ans_workspace *work, ans_references *references) {
  ans_destroy_history(work, references->history);
  ans_destroy_dictionary(work, references->dictionary);
  ans_free_window(work, &references->window);
}
