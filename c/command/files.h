// Reading and writing, through POSIX.

#ifndef ANSDEC_FILES_H
#define ANSDEC_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// Every function here reports its own errors.

typedef struct input_file {
  const char *name;
  int descriptor;
  bool is_regular;
  uint64_t first_byte; // Stdin may have been handed over in the middle of a file.
  uint64_t size;       // Of a regular file.
} input_file;

// The path "-" means stdin.
bool open_input(const char *path, input_file *file);
void close_input(const input_file *file);
bool is_terminal(const input_file *file);
bool seek_input(const input_file *file, uint64_t position);

// Waits for at least one byte. `*size` is 0 only at the end.
bool read_input(const input_file *file, uint8_t *buffer, size_t capacity, size_t *size);

// A whole file in memory. A regular one is mapped, so it may be larger than the memory that there is.
typedef struct loaded_file {
  void *bytes;
  size_t size;
  bool is_mapped;
} loaded_file;

bool load_file(const char *path, loaded_file *loaded);
void unload_file(const loaded_file *loaded);

// If stdout fails, no later file can succeed, so this exits.
void write_output(const void *bytes, size_t size);

#endif
