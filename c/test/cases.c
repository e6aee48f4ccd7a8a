// Decodes many cases for a test that is written in another language, and that knows what to expect.
//
// Each case on stdin is its size in four bytes, and then a packed case. Each answer on stdout is a line with the
// name of the status and the size of the output, and then that output.

#include <stdio.h>
#include <stdlib.h>

#include "../src/base/platform.h"
#include "every_way.h"

enum { MAX_OUTPUT = 1 << 25 };

int main(void) {
  uint8_t size[4];
  while (fread(size, sizeof size, 1, stdin) == 1) {
    blob packed = new_blob((size_t)ans_load(size, sizeof size));
    CHECK(fread(packed.data, 1, packed.size, stdin) == packed.size);
    test_case c = unpack_case(packed.data, packed.size);
    outcome result = decode_every_way(&c, MAX_OUTPUT);
    CHECK(printf("%s %zu\n", ans_status_name(result.status), result.output.size) > 0);
    CHECK(fwrite(result.output.data, 1, result.output.size, stdout) == result.output.size && fflush(stdout) == 0);
    free(result.output.data);
    free(packed.data);
    free_case(&c);
  }
  return 0;
}
