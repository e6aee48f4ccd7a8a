// The sources of a chunk of columns. See "Header" in docs/format/columns.md.

#include "graph.h"

enum { MAX_SOURCES = 4096, STREAM_BYTES_PER_BYTE = 4 };

// A source's `how`. Above TAPE_CONTEXTS, the excess says how many sources back its contexts are.
enum { PART, NO_CONTEXTS, TAPE_CONTEXTS };

// Lists the sources that are parts in `parts`, and returns their number.
static size_t read_source_fields(ans_body *body, ans_tape_source *sources, size_t count, ans_coded *parts) {
  size_t part_count = 0;
  for (size_t i = 0; i < count && !ans_failed(body->fault); i++) {
    size_t size = ans_read_size(&body->in, 0, body->size, "a source of columns is longer than its chunk");
    uint64_t how = i == 0 ? PART : ans_read_varint(&body->in);
    sources[i] = (ans_tape_source){.size = size, .how = how};
    if (how == PART) parts[part_count++] = (ans_coded){.size = size};
    else body->streams.symbols_left += size;

    if (body->streams.symbols_left > STREAM_BYTES_PER_BYTE * body->size)
      ans_corrupt(body->fault, "the streams of columns are too long in all");
    if (how > TAPE_CONTEXTS && (how - TAPE_CONTEXTS > i || sources[i - (size_t)(how - TAPE_CONTEXTS)].size < size))
      ans_corrupt(body->fault, "a source's contexts are missing, or are too short");
  }
  return part_count;
}

// Where a stream's contexts are the numbers of its tapes: the tape that the latest context was in.
typedef struct tape_cursor {
  const ans_tape_source *source;
  const ans_tape *tape; // NULL after the last.
  unsigned number;
} tape_cursor;

static void contexts_from_tapes(void *state, size_t start, size_t count, uint8_t *out) {
  tape_cursor *cursor = state;
  const uint8_t *next = cursor->source->bytes + start;
  while (count > 0) {
    for (; cursor->tape && cursor->tape->end <= next; cursor->number++) cursor->tape = cursor->tape->following;
    size_t run = cursor->tape ? ANS_MIN(count, (size_t)(cursor->tape->end - next)) : count;
    memset(out, (int)(cursor->number % 256), run);
    out += run;
    next += run;
    count -= run;
  }
}

static bool read_source_stream(ans_body *body, const ans_tape_source *source) {
  tape_cursor cursor = {source, source->first_tape, 0};
  ans_contexts contexts = {.compute = contexts_from_tapes, .state = &cursor};
  if (source->how > TAPE_CONTEXTS) contexts = (ans_contexts){.bytes = (source - (source->how - TAPE_CONTEXTS))->bytes};
  return ans_read_stream(&body->streams, source->bytes, source->size, source->how == NO_CONTEXTS ? NULL : &contexts,
                         NULL);
}

bool ans_decode_columns(ans_body *body, uint8_t *out) {
  size_t count = ans_read_size(&body->in, 1, MAX_SOURCES, "a chunk of columns does not have 1 to 4,096 sources");
  ans_tape_source *sources = ans_scratch(body->work, count * sizeof *sources);
  ans_coded *parts = ans_scratch(body->work, count * sizeof *parts);
  if (!sources || !parts) return false;
  size_t part_count = read_source_fields(body, sources, count, parts);

  uint8_t *next_part = ans_read_parts(body, parts, part_count);
  uint8_t *next_stream = next_part ? ans_scratch(body->work, body->streams.symbols_left) : NULL;
  if (!next_stream) return false;
  for (size_t i = 0; i < count; i++) {
    uint8_t **next = sources[i].how == PART ? &next_part : &next_stream;
    sources[i].bytes = *next;
    *next += sources[i].size;
  }

  ans_column *columns = ans_read_graph(body, sources, count);
  if (!columns) return false;
  for (size_t i = 0; i < count; i++)
    if (sources[i].how != PART && !read_source_stream(body, &sources[i])) return false;
  return ans_walk_columns(body->work, columns, out, body->size);
}
