// XXH64, the hash behind every checksum and id of the format.

#ifndef ANS_XXH64_H
#define ANS_XXH64_H

#include "platform.h"

uint64_t ans_xxh64(const uint8_t *bytes, size_t size, uint64_t seed);

#endif
