// Decodes every sample that the README of the samples lists, and expects the size or the error code given there.
// Usage: test-samples FOLDER

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "every_way.h"

enum { MAX_OUTPUT = 1 << 23 };

static bool check_sample(const char *folder, const char *name, const char *expected) {
  test_case c = load_sample(folder, name);
  outcome result = decode_every_way(&c, MAX_OUTPUT);
  char actual[64];
  if (result.status == ANS_OK) (void)snprintf(actual, sizeof actual, "%zu", result.output.size);
  else (void)snprintf(actual, sizeof actual, "`%s`", ans_status_name(result.status));
  free(result.output.data);
  free_case(&c);
  if (strcmp(actual, expected) == 0) return true;
  (void)fprintf(stderr, "%s/%s: expected %s, but got %s\n", folder, name, expected, actual);
  return false;
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  char path[4096];
  (void)snprintf(path, sizeof path, "%s/README.md", argv[1]);
  FILE *list = fopen(path, "r");
  CHECK(list);

  int count = 0;
  int failures = 0;
  char line[1024];
  while (fgets(line, sizeof line, list)) {
    char name[128];
    char expected[64];
    if (sscanf(line, "## %127[a-z]", name) == 1) (void)snprintf(path, sizeof path, "%s/%s", argv[1], name);
    if (sscanf(line, "| `%127[^`]` | %63s", name, expected) != 2) continue;
    count++;
    failures += !check_sample(path, name, expected);
  }
  CHECK(fclose(list) == 0 && count > 0);
  printf("samples: %d of %d passed\n", count - failures, count);
  return failures > 0;
}
