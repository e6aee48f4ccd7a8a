// The entry point for libFuzzer. Its input is a packed case.

#include <stdlib.h>

#include "every_way.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  // A low limit keeps most runs quick. The higher one lets a few fill more than one page of a window.
  size_t max_output = size % 32 == 0 ? 300000 : 12000;
  test_case c = unpack_case(data, size);
  free(decode_every_way(&c, max_output).output.data);
  free_case(&c);
  return 0;
}
