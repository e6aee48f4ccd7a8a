// ans_decoder_next and ans_decoder_set_range: takes input in pieces, and skips or decodes each chunk.

#include "decoder.h"

// Each step of the decoder either has an event to report, or returns this to go on. It does so after a fault too.
enum { NO_EVENT = -1 };

// Enough for any header, and for the whole of a small chunk.
enum { HEADER_HINT = 64 };

static void consume(ans_input *input, size_t size) {
  if (size == 0) return;
  input->data = (const uint8_t *)input->data + size;
  input->size -= size;
}

static uint64_t input_position(const ans_progress *p) {
  return p->cursor.input_position + (p->phase == ANS_READING_HEADER ? 0 : p->header.header_size) + p->taken;
}

static void pass_header(ans_progress *p) {
  ans_advance(&p->cursor, &p->header);
  p->phase = ANS_READING_HEADER;
  p->taken = 0;
}

// Continues from a cursor at which the window and the history are either not needed or still intact.
static void jump_to(ans_progress *p, ans_cursor cursor) {
  p->cursor = cursor;
  p->phase = ANS_READING_HEADER;
  p->taken = 0;
  p->held = 0;
  p->must_seek = true;
}

static int wait_for_input(ans_decoder *d, const ans_input *input) {
  if (!input->last) return ANS_NEED_INPUT;
  ans_fail(&d->work.fault, ANS_TRUNCATED, "the input ends too soon");
  return NO_EVENT;
}

// A header has no stated length. So it is read afresh from all its bytes so far, until they are enough.
static int read_header(ans_decoder *d, ans_input *input) {
  ans_progress *p = &d->progress;
  if (p->cursor.stage == ANS_AFTER_FRAME && p->taken == 0 && input->size == 0)
    return input->last ? ANS_END : ANS_NEED_INPUT;
  size_t offered = ANS_MIN(input->size, sizeof p->partial_header - p->taken);
  if (offered > 0) memcpy(p->partial_header + p->taken, input->data, offered);

  ans_fault fault = {ANS_OK, NULL};
  if (!ans_read_header(&p->cursor, p->partial_header, p->taken + offered, &p->header, &fault)) {
    if (fault.status != ANS_TRUNCATED || input->last) {
      d->work.fault = fault;
      return NO_EVENT;
    }
    p->taken += offered;
    consume(input, offered);
    return ANS_NEED_INPUT;
  }
  consume(input, p->header.header_size - p->taken);
  p->taken = 0;

  if (p->header.type == ANS_CHUNK_HEADER) {
    p->phase = ANS_AT_CHUNK;
    return NO_EVENT;
  }
  if (p->header.type == ANS_FRAME_HEADER) {
    if (!ans_check_frame(&d->references, &p->header.frame, &d->work.fault)) return NO_EVENT;
    p->lookahead = ANS_NOT_LOOKING;
  }
  pass_header(p);
  return NO_EVENT;
}

// For a chunk before the range: whether the range could depend on it, if the frame goes on that far.
static bool may_be_needed(const ans_progress *p) {
  if (p->cursor.frame.window > 0) return true;
  if (!p->header.is_message) return false;
  uint64_t history_left = p->header.starts_history ? ANS_MAX_HISTORY : p->cursor.history_end - p->cursor.offset;
  return p->cursor.position + history_left > p->range_start;
}

static int skip_or_decode(ans_decoder *d) {
  ans_progress *p = &d->progress;
  if (d->seekable && !ans_offer_checkpoint(&d->work, &d->checkpoints, &p->cursor, &p->header)) return NO_EVENT;

  if (p->cursor.position + p->header.size > p->range_start) {
    if (p->range_start == p->range_end) return ANS_END;
    if (p->lookahead == ANS_LOOKING_AHEAD) {
      jump_to(p, p->lookahead_start);
      p->lookahead = ANS_CAME_BACK;
    } else {
      p->phase = ANS_READING_CHUNK;
    }
    return NO_EVENT;
  }

  p->phase = ANS_SKIPPING_CHUNK;
  if (!may_be_needed(p)) {
    if (p->header.is_message) p->least_start = p->range_start;
  } else if (!d->seekable || p->lookahead == ANS_CAME_BACK) {
    p->phase = ANS_READING_CHUNK;
  } else if (p->lookahead == ANS_NOT_LOOKING) {
    p->lookahead = ANS_LOOKING_AHEAD;
    p->lookahead_start = p->cursor;
  }
  return NO_EVENT;
}

static int skip_chunk(ans_decoder *d, ans_input *input) {
  ans_progress *p = &d->progress;
  size_t skipped = ANS_MIN(input->size, p->header.rest_size - p->taken);
  consume(input, skipped);
  p->taken += skipped;
  if (p->taken == p->header.rest_size) {
    p->held = 0;
    pass_header(p);
    return NO_EVENT;
  }
  // A seek stops one byte short, so that a file which ends inside the chunk is still found to be truncated.
  if (!d->seekable || input->last || p->taken + 1 == p->header.rest_size) return wait_for_input(d, input);
  p->taken = p->header.rest_size - 1;
  p->must_seek = true;
  return NO_EVENT;
}

// Checks that the range's bytes up to this position fit within the limits.
static bool check_output_limit(ans_decoder *d, uint64_t position) {
  const ans_progress *p = &d->progress;
  uint64_t total = ANS_MAX(ANS_MIN(position, p->range_end), p->range_start) - p->range_start;
  if (total > d->max_output) return ans_fail(&d->work.fault, ANS_OUTPUT_LIMIT, "the output is larger than the limit");
  return !p->has_destination || total <= p->capacity ||
         ans_fail(&d->work.fault, ANS_OUTPUT_LIMIT, "the output does not fit in the buffer");
}

static void decode_chunk(ans_decoder *d, const uint8_t *rest) {
  ans_progress *p = &d->progress;
  p->held = 0;
  if (!check_output_limit(d, p->cursor.position + p->header.size)) return;
  if (!p->has_destination && !ans_reserve(&d->work, &d->output, p->header.size, 0)) return;
  uint8_t *out = p->has_destination ? p->destination + p->cursor.position : d->output.memory;
  if (!ans_decode_chunk(&d->work, &d->references, &p->cursor, &p->header, rest, out, p->has_destination)) return;
  if (!p->has_destination) p->held = p->header.size;
  pass_header(p);
}

static int read_chunk(ans_decoder *d, ans_input *input) {
  ans_progress *p = &d->progress;
  size_t size = p->header.rest_size;
  const uint8_t *rest = input->data;
  size_t offered = ANS_MIN(input->size, size - p->taken);
  if (offered == 0 || (input->last && p->taken + offered < size)) return wait_for_input(d, input);
  if (offered < size) {
    if (!ans_reserve(&d->work, &d->input, size, 0)) return NO_EVENT;
    memcpy((uint8_t *)d->input.memory + p->taken, rest, offered);
    rest = d->input.memory;
  }
  consume(input, offered);
  p->taken += offered;
  if (p->taken == size) decode_chunk(d, rest);
  return NO_EVENT;
}

// Releases the part of the held chunk that is in the range.
static int release_output(ans_decoder *d, ans_event *event) {
  ans_progress *p = &d->progress;
  if (!check_output_limit(d, p->cursor.position)) return NO_EVENT;
  event->data = (const uint8_t *)d->output.memory + (p->held - (p->cursor.position - p->next_output));
  event->size = (size_t)(ANS_MIN(p->cursor.position, p->range_end) - p->next_output);
  event->position = p->next_output;
  p->next_output += event->size;
  return ANS_OUTPUT;
}

static int step(ans_decoder *d, ans_input *input, ans_event *event) {
  ans_progress *p = &d->progress;
  if (p->held > 0 && p->next_output < ANS_MIN(p->cursor.position, p->range_end)) return release_output(d, event);
  if (p->cursor.position >= p->range_end && p->cursor.stage != ANS_AT_START) return ANS_END;
  if (p->must_seek) {
    p->must_seek = false;
    *input = (ans_input){NULL, 0, false};
    return ANS_SEEK;
  }
  switch (p->phase) {
    case ANS_READING_HEADER: return read_header(d, input);
    case ANS_AT_CHUNK: return skip_or_decode(d);
    case ANS_SKIPPING_CHUNK: return skip_chunk(d, input);
    default: return read_chunk(d, input);
  }
}

ans_status ans_decoder_next(ans_decoder *decoder, ans_input *input, ans_event *event) {
  if (event) *event = (ans_event){.type = ANS_END};
  if (!decoder) return ANS_INVALID_INPUT;
  if (!input || !event || (!input->data && input->size > 0))
    return ans_report(decoder, (ans_fault){ANS_INVALID_INPUT, "the input or the event is a null pointer"});

  const ans_progress *p = &decoder->progress;
  int type = NO_EVENT;
  while (type == NO_EVENT && !ans_failed(&decoder->work.fault)) type = step(decoder, input, event);
  if (type == NO_EVENT) return ans_report(decoder, decoder->work.fault);

  event->type = (ans_event_type)type;
  event->input_position = input_position(p);
  if (type == ANS_END)
    event->position = p->phase == ANS_AT_CHUNK ? p->range_end : ANS_MIN(p->cursor.position, p->range_end);
  if (type == ANS_NEED_INPUT || type == ANS_SEEK) {
    bool wants_rest = p->phase == ANS_READING_CHUNK || p->phase == ANS_SKIPPING_CHUNK;
    event->input_hint = HEADER_HINT + (wants_rest ? p->header.rest_size - p->taken : 0);
  }
  return ANS_OK;
}

ans_status ans_decoder_set_range(ans_decoder *decoder, uint64_t start, uint64_t length) {
  if (!decoder) return ANS_INVALID_INPUT;
  ans_progress *p = &decoder->progress;
  bool has_failed = ans_failed(&decoder->work.fault);
  if (has_failed && !decoder->seekable) return decoder->work.fault.status;

  // A chunk that is being skipped will never be held, so the range must start after it.
  uint64_t earliest =
      p->phase == ANS_SKIPPING_CHUNK ? p->cursor.position + p->header.size : p->cursor.position - p->held;
  bool can_go_on = !has_failed && start >= ANS_MAX(earliest, p->least_start);
  if (!can_go_on && !decoder->seekable)
    return ans_report(decoder,
                      (ans_fault){ANS_INVALID_OPTION, "the range starts too early for an input that cannot seek"});

  ans_cursor checkpoint = ans_find_checkpoint(&decoder->checkpoints, start);
  if (!can_go_on || checkpoint.position > p->cursor.position) {
    *p = (ans_progress){.lookahead = ANS_NOT_LOOKING};
    jump_to(p, checkpoint);
  }
  if (p->lookahead == ANS_CAME_BACK) p->lookahead = ANS_NOT_LOOKING;
  p->range_start = p->next_output = start;
  p->range_end = start + ANS_MIN(length, ANS_TO_END - start);
  decoder->work.fault = (ans_fault){ANS_OK, NULL};
  decoder->message[0] = '\0';
  return ANS_OK;
}
