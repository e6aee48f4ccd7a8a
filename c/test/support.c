#include "support.h"

#include <stdio.h>
#include <stdlib.h>

#include "../src/base/platform.h"

void fail_check(const char *file, int line, const char *condition) {
  (void)fprintf(stderr, "%s:%d: check failed: %s\n", file, line, condition);
  abort();
}

blob new_blob(size_t size) {
  blob result = {malloc(ANS_MAX(size, 1)), size};
  CHECK(result.data);
  return result;
}

blob copy_blob(const void *data, size_t size) {
  blob result = new_blob(size);
  if (size > 0) memcpy(result.data, data, size);
  return result;
}

static blob load_if_present(const char *folder, const char *name, const char *extension) {
  char path[4096];
  CHECK(snprintf(path, sizeof path, "%s/%s.%s", folder, name, extension) < (int)sizeof path);
  FILE *file = fopen(path, "rb");
  if (!file) return (blob){NULL, 0};
  CHECK(fseek(file, 0, SEEK_END) == 0);
  blob result = new_blob((size_t)ftell(file));
  CHECK(fseek(file, 0, SEEK_SET) == 0 && fread(result.data, 1, result.size, file) == result.size);
  CHECK(fclose(file) == 0);
  return result;
}

test_case load_sample(const char *folder, const char *name) {
  test_case c = {load_if_present(folder, name, "ans"), load_if_present(folder, name, "dictionary"),
                 load_if_present(folder, name, "base")};
  CHECK(c.file.data);
  return c;
}

static blob unpack_optional(const uint8_t **data, size_t *size) {
  if (*size < 4) return (blob){NULL, 0};
  size_t stated = (size_t)ans_load(*data, 4);
  blob result = {NULL, 0};
  if (stated > 0 && stated - 1 <= *size - 4) result = copy_blob(*data + 4, stated - 1);
  *data += 4 + result.size;
  *size -= 4 + result.size;
  return result;
}

test_case unpack_case(const uint8_t *data, size_t size) {
  test_case c;
  c.dictionary = unpack_optional(&data, &size);
  c.base = unpack_optional(&data, &size);
  c.file = copy_blob(data, size);
  return c;
}

void free_case(test_case *c) {
  free(c->file.data);
  free(c->dictionary.data);
  free(c->base.data);
}

ans_options options_for(const test_case *c) {
  return (ans_options){
      .dictionary = c->dictionary.data,
      .dictionary_size = c->dictionary.size,
      .base = c->base.data,
      .base_size = c->base.size,
  };
}

// A linear congruential generator, with its good high bits folded into the low ones.
uint64_t next_random(uint64_t *state) {
  *state = *state * 6364136223846793005U + 1442695040888963407U;
  return *state ^ *state >> 32;
}
