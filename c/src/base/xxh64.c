#include "xxh64.h"

static const uint64_t PRIME_1 = 0x9E3779B185EBCA87;
static const uint64_t PRIME_2 = 0xC2B2AE3D27D4EB4F;
static const uint64_t PRIME_3 = 0x165667B19E3779F9;
static const uint64_t PRIME_4 = 0x85EBCA77C2B2AE63;
static const uint64_t PRIME_5 = 0x27D4EB2F165667C5;

static uint64_t rotate_left(uint64_t x, unsigned bits) { return x << bits | x >> (64 - bits); }

static uint64_t accumulate(uint64_t sum, uint64_t word) { return rotate_left(sum + word * PRIME_2, 31) * PRIME_1; }

static uint64_t merge(uint64_t hash, uint64_t sum) { return (hash ^ accumulate(0, sum)) * PRIME_1 + PRIME_4; }

// A stripe is 32 bytes: one word for each of four independent sums.
static uint64_t hash_stripes(const uint8_t *bytes, size_t stripes, uint64_t seed) {
  uint64_t a = seed + PRIME_1 + PRIME_2;
  uint64_t b = seed + PRIME_2;
  uint64_t c = seed;
  uint64_t d = seed - PRIME_1;
  for (; stripes > 0; stripes--, bytes += 32) {
    a = accumulate(a, ans_load(bytes, 8));
    b = accumulate(b, ans_load(bytes + 8, 8));
    c = accumulate(c, ans_load(bytes + 16, 8));
    d = accumulate(d, ans_load(bytes + 24, 8));
  }
  uint64_t hash = rotate_left(a, 1) + rotate_left(b, 7) + rotate_left(c, 12) + rotate_left(d, 18);
  return merge(merge(merge(merge(hash, a), b), c), d);
}

uint64_t ans_xxh64(const uint8_t *bytes, size_t size, uint64_t seed) {
  uint64_t hash = (size >= 32 ? hash_stripes(bytes, size / 32, seed) : seed + PRIME_5) + size;
  size_t at = size - size % 32;
  for (; size - at >= 8; at += 8)
    hash = rotate_left(hash ^ accumulate(0, ans_load(bytes + at, 8)), 27) * PRIME_1 + PRIME_4;
  for (; size - at >= 4; at += 4) hash = rotate_left(hash ^ ans_load(bytes + at, 4) * PRIME_1, 23) * PRIME_2 + PRIME_3;
  for (; at < size; at++) hash = rotate_left(hash ^ bytes[at] * PRIME_5, 11) * PRIME_1;
  hash = (hash ^ hash >> 33) * PRIME_2;
  hash = (hash ^ hash >> 29) * PRIME_3;
  return hash ^ hash >> 32;
}
