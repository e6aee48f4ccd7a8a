#include "headers.h"

#include "../methods/messages/history.h"

enum { VERSION = 1, MAGIC_BYTES = 4, KNOWN_FLAGS = 63, CHECKSUM_BIT = 0x80, END_MARKER = 0, MAX_CHUNK = 1 << 22 };

static const uint8_t FRAME_START[] = {0x89, 0x41, 0x4E, 0x53, VERSION};

// Reads the version, the flags or a chunk's first byte, none of which may be the first of the magic number.
static unsigned read_leading_byte(ans_reader *in) {
  unsigned byte = ans_read_byte(in);
  if (byte == FRAME_START[0]) ans_corrupt(in->fault, "a frame is cut short, and another starts");
  return byte;
}

static bool read_frame_header(const ans_cursor *cursor, ans_reader *in, ans_frame *frame) {
  for (size_t i = 0; i < MAGIC_BYTES; i++) {
    if (ans_read_byte(in) == FRAME_START[i]) continue;
    if (cursor->stage == ANS_AT_START) return ans_fail(in->fault, ANS_NOT_ANS, "not in the .ans format");
    return ans_corrupt(in->fault, "bytes that are not a frame follow the last frame");
  }
  if (read_leading_byte(in) != VERSION) return ans_reserved(in->fault, "version of the format");
  frame->flags = read_leading_byte(in);
  if (frame->flags > KNOWN_FLAGS) return ans_reserved(in->fault, "flag of a frame");

  if (frame->flags & ANS_FLAG_WINDOW) {
    frame->window = ans_read_varint(in);
    if (frame->window == 0) return ans_corrupt(in->fault, "a frame's window is 0");
  }
  if (frame->flags & ANS_FLAG_BASE) {
    frame->base_size = ans_read_varint(in);
    frame->base_hash = ans_read_number(in, 8);
  }
  if (frame->flags & ANS_FLAG_DICTIONARY) frame->dictionary_id = (uint32_t)ans_read_number(in, 4);
  return !ans_failed(in->fault);
}

static bool read_end_marker(const ans_cursor *cursor, ans_reader *in) {
  if (cursor->frame.flags & ANS_FLAG_SINGLE) return ans_corrupt(in->fault, "a single frame has no chunk");
  return ans_read_varint(in) == cursor->offset ||
         ans_corrupt(in->fault, "a frame's total is not the sum of its chunks");
}

static bool read_chunk_header(const ans_cursor *cursor, ans_reader *in, unsigned first_byte, ans_header *header) {
  static const char BODY_SIZE[] = "a chunk's body is empty, or is longer than the chunk";
  bool has_checksum = first_byte & CHECKSUM_BIT;
  unsigned kind = first_byte % CHECKSUM_BIT;
  bool is_short = kind >= ANS_KIND_SHORTEST_MESSAGE && kind <= ANS_KIND_LONGEST_SHORT_MESSAGE;
  header->kind = kind;
  header->is_message = is_short || kind == ANS_KIND_FIRST_MESSAGE || kind == ANS_KIND_NEXT_MESSAGE;
  header->starts_history = kind == ANS_KIND_FIRST_MESSAGE || (is_short && cursor->offset == 0);
  if (kind == END_MARKER) return ans_corrupt(in->fault, "an end marker has the checksum bit");
  if (!header->is_message && kind != ANS_KIND_COPIES && !ans_is_self_contained(kind))
    return ans_reserved(in->fault, "kind of chunk");
  if (has_checksum != (cursor->frame.flags & ANS_FLAG_CHECKSUMS))
    return ans_corrupt(in->fault, "a chunk and its frame disagree on checksums");

  header->size =
      ans_read_size(in, 1, header->is_message ? ANS_MAX_MESSAGE : MAX_CHUNK, "a chunk is empty, or is too large");
  if (kind == ANS_KIND_STORED) header->body_size = header->size;
  else if (is_short) header->body_size = kind - ANS_KIND_SHORTEST_MESSAGE + 1;
  else header->body_size = ans_read_size(in, 1, header->size, BODY_SIZE);
  if (header->body_size > header->size) return ans_corrupt(in->fault, BODY_SIZE);
  header->rest_size = header->body_size + (has_checksum ? ANS_CHECKSUM_BYTES : 0);

  if (header->is_message && !header->starts_history && cursor->offset + header->size > cursor->history_end)
    return ans_corrupt(in->fault, "a message continues a history that is missing, or is full");
  return true;
}

bool ans_read_header(const ans_cursor *cursor, const uint8_t *bytes, size_t size, ans_header *header,
                     ans_fault *fault) {
  bool is_empty = size == 0 && cursor->stage == ANS_AT_START;
  ans_reader in = {
      bytes, bytes + size, fault, {ANS_TRUNCATED, is_empty ? "the input is empty" : "the input ends too soon"}};
  *header = (ans_header){.type = ANS_FRAME_HEADER};
  if (cursor->stage == ANS_IN_FRAME) {
    unsigned first_byte = read_leading_byte(&in);
    header->type = first_byte == END_MARKER ? ANS_END_MARKER : ANS_CHUNK_HEADER;
    if (first_byte == END_MARKER) read_end_marker(cursor, &in);
    else read_chunk_header(cursor, &in, first_byte, header);
  } else if (cursor->stage == ANS_AFTER_FRAME && size > 0 && bytes[0] == 0) {
    header->type = ANS_ZERO_PADDING;
    while (in.next < in.end && *in.next == 0) in.next++;
  } else {
    read_frame_header(cursor, &in, &header->frame);
  }
  header->header_size = (size_t)(in.next - bytes);
  return !ans_failed(fault);
}

void ans_advance(ans_cursor *cursor, const ans_header *header) {
  cursor->input_position += header->header_size + header->rest_size;
  if (header->type == ANS_FRAME_HEADER) {
    *cursor = (ans_cursor){
        .stage = ANS_IN_FRAME,
        .input_position = cursor->input_position,
        .position = cursor->position,
        .frame = header->frame,
    };
    return;
  }
  if (header->starts_history) cursor->history_end = cursor->offset + ANS_MAX_HISTORY;
  cursor->position += header->size;
  cursor->offset += header->size;
  cursor->previous_size = header->size;
  if (header->type == ANS_END_MARKER || cursor->frame.flags & ANS_FLAG_SINGLE) cursor->stage = ANS_AFTER_FRAME;
}

bool ans_holds_frame_start(const uint8_t *bytes, size_t size) {
  for (size_t ending = 2; ending < sizeof FRAME_START && ending <= size; ending++)
    if (memcmp(bytes, FRAME_START + sizeof FRAME_START - ending, ending) == 0) return true;
  for (size_t at = 0; at + sizeof FRAME_START <= size; at++)
    if (memcmp(bytes + at, FRAME_START, sizeof FRAME_START) == 0) return true;
  return false;
}
