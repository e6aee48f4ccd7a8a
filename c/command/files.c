#include "files.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "report.h"

bool open_input(const char *path, input_file *file) {
  bool is_stdin = strcmp(path, "-") == 0;
  *file = (input_file){.name = is_stdin ? "stdin" : path, .descriptor = is_stdin ? STDIN_FILENO : open(path, O_RDONLY)};
  if (file->descriptor < 0) return report_errno(file->name);
  struct stat status;
  off_t position = lseek(file->descriptor, 0, SEEK_CUR);
  if (position >= 0 && fstat(file->descriptor, &status) == 0 && S_ISREG(status.st_mode)) {
    file->is_regular = true;
    file->first_byte = (uint64_t)position;
    file->size = (uint64_t)status.st_size;
  }
  return true;
}

void close_input(const input_file *file) {
  if (file->descriptor != STDIN_FILENO) close(file->descriptor);
}

bool is_terminal(const input_file *file) { return !file->is_regular && isatty(file->descriptor); }

bool seek_input(const input_file *file, uint64_t position) {
  return lseek(file->descriptor, (off_t)(file->first_byte + position), SEEK_SET) >= 0 || report_errno(file->name);
}

// After a failed read or write. Another process may have made a shared pipe non-blocking, so wait for it.
static bool can_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  struct pollfd wanted = {.fd = descriptor, .events = event};
  return poll(&wanted, 1, -1) >= 0 || errno == EINTR;
}

bool read_input(const input_file *file, uint8_t *buffer, size_t capacity, size_t *size) {
  ssize_t result;
  while ((result = read(file->descriptor, buffer, capacity)) < 0)
    if (!can_retry(file->descriptor, POLLIN)) return report_errno(file->name);
  *size = (size_t)result;
  return true;
}

static bool read_whole(const input_file *file, loaded_file *loaded) {
  size_t capacity = 0;
  for (size_t size = 1; size > 0; loaded->size += size) {
    if (loaded->size == capacity) {
      capacity = capacity > 0 ? 2 * capacity : 1 << 16;
      void *larger = capacity > loaded->size ? realloc(loaded->bytes, capacity) : NULL;
      if (!larger) return report(file->name, "there is not enough memory to hold it");
      loaded->bytes = larger;
    }
    if (!read_input(file, (uint8_t *)loaded->bytes + loaded->size, capacity - loaded->size, &size)) return false;
  }
  return true;
}

bool load_file(const char *path, loaded_file *loaded) {
  *loaded = (loaded_file){NULL, 0, false};
  input_file file;
  if (!open_input(path, &file)) return false;
  size_t size = (size_t)file.size;
  void *mapped =
      size > 0 && size == file.size ? mmap(NULL, size, PROT_READ, MAP_PRIVATE, file.descriptor, 0) : MAP_FAILED;
  if (mapped != MAP_FAILED) *loaded = (loaded_file){mapped, size, true};
  bool ok = loaded->is_mapped || read_whole(&file, loaded);
  close_input(&file);
  return ok;
}

void unload_file(const loaded_file *loaded) {
  if (loaded->is_mapped) munmap(loaded->bytes, loaded->size);
  else free(loaded->bytes);
}

void write_output(const void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    ssize_t written = write(STDOUT_FILENO, (const uint8_t *)bytes + done, size - done);
    if (written >= 0) {
      done += (size_t)written;
    } else if (errno == EPIPE) {
      _exit(EXIT_READER_GONE);
    } else if (!can_retry(STDOUT_FILENO, POLLOUT)) {
      report_errno("stdout");
      _exit(EXIT_FILE_FAILED);
    }
  }
}
