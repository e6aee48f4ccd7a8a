#include "bits.h"

uint64_t ans_load_last_bytes(const uint8_t *bytes, size_t size, size_t at) {
  uint64_t word = 0;
  for (size_t i = at; i < size; i++) word |= (uint64_t)bytes[i] << (8 * (i - at));
  return word;
}
