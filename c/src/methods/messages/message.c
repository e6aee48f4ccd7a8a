// The body of a message. See "The payload" and "Literals and matches" in docs/format/history.md.

#include "../../entropy/rans.h"
#include "history.h"

enum { ACCURACY = 2, REACH = 65536, RESUME_SEARCH = 32, MAX_DIGITS = 15, FIRST_TOKEN_CONTEXT = 129 };

// The tokens that start a match. Those below them are literals.
enum { REPEAT_0 = 256, REPEAT_1, RESUME_0, RESUME_1, NEW_DISTANCE, FROM_CONTENT };

typedef struct repeat_offset {
  int32_t distance;
  int32_t end;
} repeat_offset;

typedef struct message {
  ans_history *history;
  ans_fault *fault;
  ans_bits bits;
  uint32_t state;
  uint8_t *bytes; // Indexed by position.
  int32_t start;
  int32_t position;
  int32_t end;
  repeat_offset repeats[2];
} message;

static unsigned step(message *m, unsigned group, unsigned context) {
  ans_history *history = m->history;
  unsigned index = group * ANS_GROUP_TABLES + context;
  const uint16_t *starts = ans_table_for_step(&history->tables, index)->starts;
  uint32_t slot = m->state % ANS_MESSAGE_SLOTS;
  // A binary search for the last symbol that starts at or before the slot.
  unsigned symbol = 0;
  for (unsigned left = ans_symbols_in_table(index); left > 1; left -= left / 2)
    symbol += starts[symbol + left / 2] <= slot ? left / 2 : 0;
  uint32_t f = (uint32_t)(starts[symbol + 1] - starts[symbol]);
  m->state = ans_rans_step(m->state, f, slot - starts[symbol], ANS_MESSAGE_LOG, ACCURACY, &m->bits);
  if (history->step_count < ANS_STEPS_LEARNT)
    history->steps[history->step_count++] = (ans_step_record){(uint16_t)index, (uint16_t)symbol};
  return symbol;
}

static uint32_t uniform(message *m, unsigned width) {
  uint32_t slot = m->state % ANS_MESSAGE_SLOTS;
  uint32_t f = ANS_MESSAGE_SLOTS >> width;
  m->state = ans_rans_step(m->state, f, slot & (f - 1), ANS_MESSAGE_LOG, ACCURACY, &m->bits);
  return slot >> (ANS_MESSAGE_LOG - width);
}

static int32_t number(message *m, unsigned group, unsigned context) {
  unsigned symbol = step(m, group, context);
  if (symbol < 64) return (int32_t)symbol;
  unsigned width = (symbol - 64) / 4 + 4;
  return (int32_t)(((4 + symbol % 4) << width) + uniform(m, width));
}

// The byte at a source, or NULL if it is neither within the content nor in the messages so far.
static const uint8_t *find_source(const message *m, int32_t source) {
  if (source >= 0) return source < m->position ? &m->bytes[source] : NULL;
  int32_t index = source - ANS_CONTENT_START;
  return index >= 0 && index < m->history->content_size ? &m->history->content[index] : NULL;
}

static unsigned at(const message *m, int32_t source) {
  const uint8_t *byte = find_source(m, source);
  return byte ? *byte : 0;
}

static unsigned fold(unsigned byte) {
  if (byte < 128) return byte;
  return byte < 192 ? 8 + byte / 8 : 16 + byte % 8;
}

static bool is_digit(unsigned byte) { return byte >= 48 && byte <= 57; }

// "The token's table"
static unsigned read_token(message *m, bool is_after_match) {
  if (m->position == m->start) return step(m, ANS_OTHER_TOKEN, FIRST_TOKEN_CONTEXT);
  if (is_after_match) return step(m, ANS_OTHER_TOKEN, 1 + fold(at(m, m->repeats[0].end)));
  unsigned digits = 0;
  for (int32_t i = m->position - 1; i >= m->start && digits < MAX_DIGITS && is_digit(m->bytes[i]); i--) digits++;
  if (digits == 0) return step(m, ANS_AFTER_LITERAL, 1 + fold(m->bytes[m->position - 1]));
  return step(m, ANS_AFTER_LITERAL, 128 + 2 * digits + is_digit(at(m, m->position - m->repeats[0].distance)));
}

static bool find_resumed_source(const message *m, int32_t end, int32_t *source) {
  if (m->position == m->start) return ans_corrupt(m->fault, "a message starts with a resumed match");
  for (int32_t s = end; s < end + RESUME_SEARCH; s++) {
    const uint8_t *byte = find_source(m, s);
    *source = s + 1;
    if (byte && *byte == m->bytes[m->position - 1]) return true;
  }
  return ans_corrupt(m->fault, "a resumed match finds no delimiter");
}

static bool read_source(message *m, unsigned token, int32_t *source) {
  unsigned context = m->position == m->start ? 1 : 2;
  switch (token) {
    case REPEAT_0:
    case REPEAT_1: *source = m->position - m->repeats[token - REPEAT_0].distance; return true;
    case RESUME_0:
    case RESUME_1: return find_resumed_source(m, m->repeats[token - RESUME_0].end, source);
    case NEW_DISTANCE:
      *source = m->position - number(m, ANS_DISTANCE, context);
      return *source >= ANS_MAX(0, m->start - REACH) || ans_corrupt(m->fault, "a match reaches too far back");
    default: {
      unsigned low_bits = ANS_MAX(ans_log2_up((uint64_t)m->history->content_size), 8) - 8;
      uint32_t high = step(m, ANS_CONTENT_SOURCE, context) << low_bits;
      *source = ANS_CONTENT_START + (int32_t)(high + uniform(m, low_bits));
      return true;
    }
  }
}

static bool decode_match(message *m, unsigned token) {
  int32_t source = 0;
  if (!read_source(m, token, &source)) return false;
  const uint8_t *from = find_source(m, source);
  if (!from) return ans_corrupt(m->fault, "a match starts outside the history");
  int32_t length = number(m, ANS_LENGTH, 1 + fold(*from));
  if (length == 0) length = m->end - m->position;
  if (length > m->end - m->position) return ans_corrupt(m->fault, "a match runs past the end of its message");
  if (source < 0 && source - ANS_CONTENT_START + length > m->history->content_size)
    return ans_corrupt(m->fault, "a match runs past the end of the dictionary");

  if (token != REPEAT_0 && token != RESUME_0) m->repeats[1] = m->repeats[0];
  m->repeats[0] = (repeat_offset){m->position - source, source + length};
  uint8_t *to = m->bytes + m->position;
  for (int32_t i = 0; i < length; i++) to[i] = from[i];
  m->position += length;
  return true;
}

bool ans_decode_message(ans_workspace *work, ans_history *history, const ans_coded *chunk, uint8_t *out) {
  if (!ans_learn(work, &history->tables, history->steps, history->step_count)) return false;
  history->step_count = 0;
  if (!ans_reserve(work, &history->bytes, (size_t)history->size + chunk->size, (size_t)history->size)) return false;

  message m = {
      .history = history,
      .fault = &work->fault,
      .bits = ans_bits_of(chunk->body, chunk->body_size),
      .bytes = history->bytes.memory,
      .start = history->size,
      .position = history->size,
      .end = history->size + (int32_t)chunk->size,
  };
  m.state = (1U << (ANS_MESSAGE_LOG + ACCURACY)) + ans_read_bits(&m.bits, ANS_MESSAGE_LOG + ACCURACY);
  for (int i = 0; i < 2; i++) {
    int32_t earlier = m.start - history->last_starts[i] > REACH ? ANS_CONTENT_START : history->last_starts[i];
    m.repeats[i] = (repeat_offset){m.start - earlier, earlier};
  }

  for (unsigned token = 0; m.position < m.end;) {
    token = read_token(&m, token >= REPEAT_0);
    if (token < REPEAT_0) m.bytes[m.position++] = (uint8_t)token;
    else if (!decode_match(&m, token)) return false;
  }
  if (ans_bytes_read(&m.bits) < chunk->body_size) return ans_corrupt(m.fault, "a message has bytes left over");

  memcpy(out, m.bytes + m.start, chunk->size);
  history->last_starts[1] = history->last_starts[0];
  history->last_starts[0] = m.start;
  history->size = m.end;
  return true;
}
