// Times the C decoder, or zstd's, on one thread and in memory, for native.ts.
// Usage: native SECONDS fast|portable|zstd COMPRESSED ORIGINAL
// It checks the output, and prints the best time in seconds. Each decoder is reused from run to run.

#include <ans.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zstd.h>

static _Noreturn void fail(const char *name, const char *message) {
  (void)fprintf(stderr, "%s: %s\n", name, message);
  exit(EXIT_FAILURE);
}

static void *read_file(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file || fseek(file, 0, SEEK_END) != 0) fail(path, "cannot be opened");
  *size = (size_t)ftell(file);
  void *bytes = malloc(*size + 1);
  if (!bytes || fseek(file, 0, SEEK_SET) != 0 || fread(bytes, 1, *size, file) != *size || fclose(file) != 0)
    fail(path, "cannot be read");
  return bytes;
}

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  if (argc != 5) fail("usage", "native SECONDS fast|portable|zstd COMPRESSED ORIGINAL");
  ans_options options = {.portable = strcmp(argv[2], "portable") == 0};
  size_t input_size;
  size_t size;
  void *input = read_file(argv[3], &input_size);
  void *original = read_file(argv[4], &size);
  void *output = calloc(size + 1, 1);

  ZSTD_DCtx *zstd = strcmp(argv[2], "zstd") == 0 ? ZSTD_createDCtx() : NULL;
  ans_decoder *decoder;
  if (!output || ans_decoder_create(&decoder, &options) != ANS_OK) fail(argv[3], "needs more memory");

  double stop = now() + strtod(argv[1], NULL);
  double best = 1e9;
  for (int runs = 0; runs < 3 || now() < stop; runs++) {
    size_t written;
    double start = now();
    if (zstd) written = ZSTD_decompressDCtx(zstd, output, size, input, input_size);
    else if (ans_decoder_decompress(decoder, output, size, &written, input, input_size) != ANS_OK)
      fail(argv[3], ans_decoder_message(decoder));
    double took = now() - start;
    if (written != size) fail(argv[3], "decodes to the wrong size");
    if (took < best) best = took;
  }
  if (memcmp(output, original, size) != 0) fail(argv[3], "decodes to the wrong bytes");
  printf("%.9f\n", best);
  ZSTD_freeDCtx(zstd);
  ans_decoder_destroy(decoder);
  free(input);
  free(original);
  free(output);
  return EXIT_SUCCESS;
}
