// See "The model for bytes" in docs/format/mixing.md.

#include "../filters.h"
#include "engine.h"
#include "models.h"

enum { CONTEXT_KINDS = 16, STARTS_LOG = 14, MAX_PLACES_LOG = 20, LONGEST_CHECKED_MATCH = 24, ROW_AFTER_MISS = 147 };

static const uint32_t HASH_MULTIPLIER = 0x9E3779B1;

typedef struct text_state {
  uint32_t outline;
  uint32_t word;
  uint32_t last_word;
  uint32_t older_word;
  uint32_t field;
  uint32_t separators;
  uint32_t column;
  uint32_t last_line;
  uint32_t gap;
  uint32_t *starts;
} text_state;

typedef struct match_state {
  uint32_t position; // The page's `match`.
  uint32_t length;
  uint32_t misses;
  uint32_t *places;
  unsigned places_log;
} match_state;

typedef struct byte_model {
  uint32_t context_kinds; // Four bits for each lane.
  uint32_t shortest;
  uint32_t trusted;
  uint32_t stride;
  ans_tree tree;

  uint8_t *out;
  uint32_t decoded;
  uint64_t last_bytes; // The latest is the lowest.
  text_state text;
  match_state match;
} byte_model;

// The page's B[position]. A position below 0 has wrapped around, and so is also past the decoded bytes.
static uint32_t byte_at(const byte_model *m, uint32_t position) { return position < m->decoded ? m->out[position] : 0; }

static void set_contexts(const byte_model *m, uint32_t match_context, uint32_t contexts[ANS_ENGINE_LANES]) {
  const text_state *text = &m->text;
  uint32_t last4 = (uint32_t)m->last_bytes;
  uint32_t last1 = last4 & 0xFF;
  uint32_t place = m->stride == 0 ? text->separators : text->column;
  uint32_t earlier = m->decoded - text->gap;
  uint32_t agrees =
      (uint32_t)((byte_at(m, earlier - 1) == last1) + 2 * (byte_at(m, earlier - 2) == (last4 >> 8 & 0xFF)));
  uint32_t above = text->column < text->last_line ? byte_at(m, m->decoded - text->last_line) : 0;
  const uint32_t all[CONTEXT_KINDS] = {
      last1,
      last4 & 0xFFFF,
      last4 & 0xFFFFFF,
      last4,
      ans_join(last4, (uint32_t)(m->last_bytes >> 32) & 0xFFFF),
      last4 & 0x00FFFF00,
      last4 & 0xFF00FF00,
      last4 & 0xF0E0C0FF,
      ans_join(text->word, last1),
      ans_join(ans_join(text->word, last1), text->last_word),
      ans_join(text->word, text->older_word),
      ans_join(text->outline, text->word),
      ans_join(256 * place + byte_at(m, earlier), text->field),
      ans_join(4 * place + agrees, byte_at(m, earlier) + 256 * byte_at(m, earlier + 1)),
      ans_join(text->column, 256 * above + last1),
      match_context,
  };
  for (unsigned lane = 0; lane < ANS_ENGINE_LANES; lane++) contexts[lane] = all[(m->context_kinds >> (4 * lane)) & 15];
}

// "Following the text". The characters are given by their ASCII codes, as on the page.
static void follow_text(byte_model *m, uint32_t c) {
  enum { LINE_FEED = 10, HYPHEN = 45, FULL_STOP = 46, ZERO = 48, UPPER_A = 65, LOWER_A = 97 };
  text_state *text = &m->text;
  bool is_letter = (c | 32) - LOWER_A < 26 || c > 127;
  bool is_digit = c - ZERO < 10;
  uint32_t kind = is_digit ? ZERO : c;
  if (is_letter) kind = c < LOWER_A ? UPPER_A : LOWER_A;
  if (!(is_letter || is_digit) || kind != (text->outline & 0xFF)) text->outline = 256 * text->outline + kind;
  if (is_letter) {
    text->word = ans_join(text->word, c | 32);
  } else if (text->word != 0) {
    text->older_word = text->last_word;
    text->last_word = text->word;
    text->word = 0;
  }

  text->column++;
  if (m->stride != 0) {
    if (text->column == m->stride) text->column = 0;
  } else if (is_letter || is_digit || c == HYPHEN || c == FULL_STOP) {
    text->field = ans_join(text->field, c);
  } else {
    text->field = 0;
    text->separators = (32 * text->separators + c) % (1 << 20);
    if (c == LINE_FEED) {
      text->last_line = text->column;
      text->column = 0;
      text->separators = 0;
    }
    uint32_t *start = &text->starts[text->separators * HASH_MULTIPLIER >> (32 - STARTS_LOG)];
    text->gap = m->decoded - *start;
    *start = m->decoded;
  }
}

// "Following the match"
static void follow_match(byte_model *m, uint32_t c) {
  match_state *match = &m->match;
  if (match->position != 0) {
    if (byte_at(m, match->position++) == c) {
      if (++match->length > 16) match->misses = 0;
    } else {
      match->length = 0;
      if (++match->misses > 8) match->position = 0;
    }
  }
  uint64_t key = m->last_bytes & (UINT64_MAX >> (64 - 8 * m->shortest));
  uint32_t *place =
      &match->places[ans_join((uint32_t)key, (uint32_t)(key >> 32)) * HASH_MULTIPLIER >> (32 - match->places_log)];
  uint32_t candidate = *place;
  *place = m->decoded;
  if (match->length >= LONGEST_CHECKED_MATCH) return; // No candidate can beat it.

  uint32_t n = 0;
  while (n < ANS_MIN(LONGEST_CHECKED_MATCH, candidate) && m->out[candidate - 1 - n] == m->out[m->decoded - 1 - n]) n++;
  if (n > match->length && n >= m->shortest) {
    match->position = candidate;
    match->length = n;
    match->misses = 0;
  }
}

// The page's `state`, from 0 to 48.
static uint32_t match_quality(const match_state *match) {
  if (match->position == 0) return 0;
  uint32_t length_class = match->length;
  if (match->length >= 8) {
    unsigned log = ans_log2(match->length);
    length_class = ANS_MIN(2 * log + (match->length >> (log - 1)), 15);
  }
  return 1 + length_class + 16 * (uint32_t)((match->misses > 0) + (match->misses > 2));
}

static uint32_t decode_byte(byte_model *m, ans_engine *engine) {
  bool has_match = m->match.position != 0;
  uint32_t state = match_quality(&m->match);
  uint32_t predicted = has_match ? byte_at(m, m->match.position) : 0;
  uint32_t previous = m->last_bytes & 0xFF;
  set_contexts(m, 256 * state + predicted, engine->contexts);
  if (m->match.length < m->trusted)
    return ans_decide_symbol(engine, &m->tree, has_match ? (int)predicted : -1, 3 * state, previous);

  ans_find_slots(engine, 256 + predicted);
  if (ans_decide(engine, 1, 3, 3 * state + 2, 0, 256 + predicted)) return predicted;
  return ans_decide_symbol(engine, &m->tree, -1, ROW_AFTER_MISS, previous);
}

bool ans_decode_mixed_bytes(ans_body *body, uint8_t *out) {
  byte_model m = {.out = out};
  unsigned learning = ans_read_byte(&body->in);
  m.context_kinds = (uint32_t)ans_read_number(&body->in, 4);
  unsigned settings = ans_read_byte(&body->in);
  m.shortest = (settings & 7) + 1;
  bool has_calls = settings & 8;
  m.trusted = 4 * ((settings >> 4) + 1);
  m.stride = (uint32_t)ans_read_size(&body->in, 0, body->size, "a mixed chunk's stride is larger than the chunk");
  ans_steps steps;
  if (!ans_read_tree(&body->in, &m.tree) || !ans_open_steps(body, &steps)) return false;

  m.text.gap = m.text.last_line = m.stride;
  m.text.starts = ans_zeroed_scratch(body->work, sizeof(uint32_t) << STARTS_LOG);
  m.match.places_log = ANS_MIN(ans_log2_up(4 * (uint64_t)body->size), MAX_PLACES_LOG);
  m.match.places = ans_zeroed_scratch(body->work, sizeof(uint32_t) << m.match.places_log);
  ans_engine *engine = ans_create_engine(body->work, &steps, body->size);
  if (!m.text.starts || !m.match.places || !engine) return false;
  ans_start_engine(engine, body->size, learning);

  while (m.decoded < body->size) {
    uint32_t c = decode_byte(&m, engine);
    if (ans_failed(body->fault)) return false;
    out[m.decoded++] = (uint8_t)c;
    m.last_bytes = m.last_bytes << 8 | c;
    follow_text(&m, c);
    follow_match(&m, c);
  }
  if (!ans_close_steps(&engine->steps)) return false;
  if (has_calls) ans_undo_filter(ANS_FILTER_X86_CALLS, out, body->size);
  return true;
}
