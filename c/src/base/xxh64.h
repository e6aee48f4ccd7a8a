// XXH64, the hash behind every checksum and id of the format.

#ifndef ANS_XXH64_H
#define ANS_XXH64_H

#include "platform.h"

uint64_t ans_xxh64(const uint8_t *bytes, size_t size, uint64_t seed);

// Compares a hash with the one that the input states. A fuzzer cannot guess hashes, so one of its builds accepts
// any, to reach the code behind them.
ANS_INLINE bool ans_hash_matches(uint64_t actual, uint64_t stated) {
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
  actual = stated;
#endif
  return actual == stated;
}

#endif
