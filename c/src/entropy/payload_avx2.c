#include "payload.h"
#if ANS_HAS_AVX2
size_t ans_decode_symbols_avx2(ans_payload *payload, const uint8_t *table_numbers, uint8_t *out, size_t count) {
  (void)payload, (void)table_numbers, (void)out, (void)count;
  return 0;
}
#endif
