#include "decompress.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "report.h"

typedef struct job {
  ans_decoder *decoder;
  const input_file *file;
  const arguments *settings;
  ans_input input;
  uint8_t buffer[1 << 16];
  uint64_t written;
  uint64_t end; // Where the latest range stopped.

  // For a range from the end of a pipe: at least the last `settings->range.start` bytes so far.
  uint8_t *tail;
  size_t tail_size;
  size_t tail_capacity;
} job;

typedef bool consumer(job *j, const uint8_t *bytes, size_t size);

static uint64_t least(uint64_t a, uint64_t b) { return a < b ? a : b; }

static bool emit(job *j, const uint8_t *bytes, size_t size) {
  j->written += size;
  if (j->written > j->settings->max_output)
    return report(j->file->name, "the output is larger than --max-output allows");
  if (j->settings->action != TEST) write_output(bytes, size);
  return true;
}

static bool add_to_tail(job *j, const uint8_t *bytes, size_t size) {
  if (size > j->tail_capacity - j->tail_size) {
    size_t kept = (size_t)least(j->tail_size, j->settings->range.start);
    if (kept > 0) memmove(j->tail, j->tail + j->tail_size - kept, kept);
    j->tail_size = kept;
    // Room for twice as much keeps the cost of moving in proportion to the bytes added.
    size_t capacity = 2 * kept + size;
    uint8_t *tail = kept < SIZE_MAX / 4 ? realloc(j->tail, capacity) : NULL;
    if (!tail) return report(j->file->name, "there is not enough memory to hold the range");
    j->tail = tail;
    j->tail_capacity = capacity;
  }
  memcpy(j->tail + j->tail_size, bytes, size);
  j->tail_size += size;
  return true;
}

static bool report_decoder(const job *j, ans_status status) {
  const char *advice = "";
  if (status == ANS_WINDOW_LIMIT) advice = "; raise it with --max-window";
  if (status == ANS_WRONG_BASE) advice = "; give it with --patch-from";
  if (status == ANS_WRONG_DICTIONARY) advice = "; give it with -D";
  char message[256];
  (void)snprintf(message, sizeof message, "%s%s", ans_decoder_message(j->decoder), advice);
  return report(j->file->name, message);
}

// After a seek only the hinted bytes are read, since the next chunk may be skipped too.
static bool refill(job *j, const ans_event *event) {
  size_t wanted = sizeof j->buffer;
  if (event->type == ANS_SEEK) {
    if (!seek_input(j->file, event->input_position)) return false;
    wanted = (size_t)least(wanted, event->input_hint);
  }
  j->input.data = j->buffer;
  if (!read_input(j->file, j->buffer, wanted, &j->input.size)) return false;
  j->input.last = j->input.size == 0;
  return true;
}

static bool decode_range(job *j, uint64_t start, uint64_t length, consumer *consume) {
  ans_status status = ans_decoder_set_range(j->decoder, start, length);
  ans_event event;
  while (status == ANS_OK && (status = ans_decoder_next(j->decoder, &j->input, &event)) == ANS_OK) {
    if (event.type == ANS_END) {
      j->end = event.position;
      return true;
    }
    if (!(event.type == ANS_OUTPUT ? consume(j, event.data, event.size) : refill(j, &event))) return false;
  }
  return report_decoder(j, status);
}

static bool decode_from_end(job *j, byte_range range) {
  if (j->file->is_regular)
    return decode_range(j, ANS_TO_END, 0, emit) &&
           decode_range(j, j->end - least(j->end, range.start), range.length, emit);
  bool ok = decode_range(j, 0, ANS_TO_END, add_to_tail);
  size_t size = (size_t)least(j->tail_size, range.start);
  ok = ok && (size == 0 || emit(j, j->tail + j->tail_size - size, (size_t)least(size, range.length)));
  free(j->tail);
  return ok;
}

bool decompress_file(ans_decoder *decoder, const input_file *file, const arguments *settings) {
  job j = {.decoder = decoder, .file = file, .settings = settings};
  byte_range range = settings->range;
  ans_decoder_reset(decoder);
  if (range.is_from_end) return decode_from_end(&j, range);
  if (!decode_range(&j, range.start, range.length, emit)) return false;
  if (j.end >= range.start) return true;
  char message[128];
  (void)snprintf(message, sizeof message, "the range starts at byte %" PRIu64 ", but the original has only %" PRIu64,
                 range.start, j.end);
  return report(file->name, message);
}
