// The command line.

#ifndef ANSDEC_ARGUMENTS_H
#define ANSDEC_ARGUMENTS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct byte_range {
  bool is_from_end; // `start` counts back from the end of the original.
  uint64_t start;
  uint64_t length;
} byte_range;

typedef struct arguments {
  enum { DECOMPRESS, TEST, SHOW_HELP, SHOW_VERSION } action;
  const char *dictionary;
  const char *base;
  bool has_range;
  byte_range range;
  uint64_t max_output;
  uint64_t max_window; // As ans_options takes it.
  char **files;
  int file_count;
} arguments;

extern const char HELP[];

// Reports wrong usage and returns false. It moves the names of the files to the front of `argv`.
bool parse_arguments(int argc, char **argv, arguments *parsed);

#endif
