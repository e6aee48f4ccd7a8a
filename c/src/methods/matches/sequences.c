#include "sequences.h"

enum { REPEAT_OFFSETS = 8, LONG_RUN = 7, MIN_MATCH = 2, LONG_MATCH = 33, MAX_DISTANCE_WIDTH = 21, CODES = 256 };

// The page's newDistance, worked out for each code: the distance is base + bits(width) * 2^low.
typedef struct distance_table {
  uint32_t base[CODES];
  uint8_t width[CODES];
} distance_table;

static void build_distance_table(distance_table *table, unsigned top, unsigned low) {
  for (uint32_t code = 0; code < CODES; code++) {
    // A repeat offset reads no bits. A code that is too wide gives a distance that no output can reach.
    table->base[code] = code < REPEAT_OFFSETS ? 0 : UINT32_MAX;
    table->width[code] = 0;
    if (code < REPEAT_OFFSETS) continue;
    uint32_t n = code - REPEAT_OFFSETS;
    uint32_t range = n >> low;
    uint32_t width = ANS_MAX(range >> top, 1) - 1;
    if (width > MAX_DISTANCE_WIDTH) continue;
    table->base[code] = ((range - (width << top)) << width << low) + (n & ((1U << low) - 1)) + 1;
    table->width[code] = (uint8_t)width;
  }
}

static size_t read_excess(ans_reader *in) {
  static const uint32_t WEIGHTS[] = {1, 32, 1024, 32768};
  size_t sum = 0;
  for (size_t i = 0; i < 4; i++) {
    size_t symbol = ans_read_byte(in);
    sum += symbol * WEIGHTS[i];
    if (symbol < 224) break;
  }
  return sum;
}

// The fast copies move 16 bytes at a time, and so may write up to this many bytes past their end.
enum { OVERSHOOT = 32 };

ANS_INLINE void copy_literals_fast(uint8_t *to, const uint8_t *from, size_t count) {
  ans_copy16(to, from);
  for (size_t done = 16; ANS_UNLIKELY(done < count); done += 16) ans_copy16(to + done, from + done);
}

ANS_INLINE void copy_match_fast(uint8_t *to, size_t distance, size_t length) {
  const uint8_t *from = to - distance;
  const uint8_t *end = to + length;
  // A match that overlaps itself repeats a pattern. Each copy doubles the part of the pattern that is in place.
  for (; ANS_UNLIKELY(distance < 16); to += distance, distance *= 2) {
    ans_copy16(to, from);
    if (to + distance >= end) return;
  }
  do {
    ans_copy16(to, from);
    ans_copy16(to + 16, from + 16);
    to += 32;
    from += 32;
  } while (ANS_UNLIKELY(to < end));
}

// What must hold after the last sequence. `literals` and `room` are the numbers of bytes that are left.
static bool check_end(ans_sequences *s, size_t literals, size_t room, ans_fault *fault) {
  if (literals != room) return ans_corrupt(fault, "the literals and matches do not add up to their chunk");
  if (ans_bytes_left(&s->long_runs) > 0 || ans_bytes_left(&s->long_matches) > 0)
    return ans_corrupt(fault, "long runs or long matches are left over");
  if (ans_bytes_read(&s->raw) != s->raw.size || !ans_skip_zero_padding(&s->raw))
    return ans_corrupt(fault, "the raw bits of the distances run out, or are left over");
  return !ans_failed(fault);
}

ANS_INLINE bool run_sequences(ans_workspace *work, ans_sequences *s, uint8_t *out, size_t size) {
  distance_table distances;
  build_distance_table(&distances, s->top, s->low);
  // Repeat offset i is at (front + i) mod 8, so a new one replaces the last and nothing has to move.
  uint32_t repeats[REPEAT_OFFSETS] = {1, 1, 1, 1, 1, 1, 1, 1};
  unsigned front = 0;

  const uint8_t *literals = s->literals;
  const uint8_t *literals_end = literals + s->literal_count;
  const size_t fast_end = work->fast && size > OVERSHOOT ? size - OVERSHOOT : 0;
  ans_bits raw = s->raw;
  size_t written = 0;
  for (size_t i = 0; i < s->count; i++) {
    size_t run = s->tokens[i] % 8;
    size_t length = s->tokens[i] / 8 + MIN_MATCH;
    if (run == LONG_RUN) run += read_excess(&s->long_runs);
    if (length == LONG_MATCH) length += read_excess(&s->long_matches);

    unsigned code = s->distance_codes[i];
    uint32_t repeated = repeats[(front + code) % REPEAT_OFFSETS];
    uint32_t distance = distances.base[code] + (ans_read_bits(&raw, distances.width[code]) << s->low);
    if (code < REPEAT_OFFSETS) distance = repeated;
    front -= code != 0;
    repeats[front % REPEAT_OFFSETS] = distance;

    size_t match = written + run;
    if (run > (size_t)(literals_end - literals)) return ans_corrupt(&work->fault, "the literals run out");
    if (distance > match) return ans_corrupt(&work->fault, "a match starts before its chunk");
    if (ANS_LIKELY(match + length <= fast_end)) {
      copy_literals_fast(out + written, literals, run);
      copy_match_fast(out + match, distance, length);
    } else {
      if (match + length > size) return ans_corrupt(&work->fault, "a match runs past the end of its chunk");
      memcpy(out + written, literals, run);
      for (size_t at = match; at < match + length; at++) out[at] = out[at - distance];
    }
    literals += run;
    written = match + length;
  }
  s->raw = raw;
  if (!check_end(s, (size_t)(literals_end - literals), size - written, &work->fault)) return false;
  memcpy(out + written, literals, size - written);
  return true;
}

ANS_AVX2 static bool run_sequences_avx2(ans_workspace *work, ans_sequences *s, uint8_t *out, size_t size) {
  return run_sequences(work, s, out, size);
}

bool ans_run_sequences(ans_workspace *work, ans_sequences *sequences, uint8_t *out, size_t size) {
  return work->avx2 ? run_sequences_avx2(work, sequences, out, size) : run_sequences(work, sequences, out, size);
}
