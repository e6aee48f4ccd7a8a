// What all the test programs share.

#ifndef TEST_SUPPORT_H
#define TEST_SUPPORT_H

#include <ans.h>

// Aborts, so that a fuzzer keeps the input.
#define CHECK(condition) ((condition) ? (void)0 : fail_check(__FILE__, __LINE__, #condition))
_Noreturn void fail_check(const char *file, int line, const char *condition);

// Bytes from malloc, with none to spare, so that AddressSanitizer sees any access past their end.
typedef struct blob {
  uint8_t *data; // NULL if there is no such thing, as opposed to an empty one.
  size_t size;
} blob;

blob new_blob(size_t size);
blob copy_blob(const void *data, size_t size);

// A compressed file, and what a decoder is given with it.
typedef struct test_case {
  blob file;
  blob dictionary;
  blob base;
} test_case;

// Loads FOLDER/NAME.ans, with NAME.dictionary and NAME.base if they exist.
test_case load_sample(const char *folder, const char *name);

// A packed case is its dictionary, its base and then its file. Each of the first two starts with four bytes: its
// size plus 1, or 0 if it is absent. Any bytes are a valid packed case.
test_case unpack_case(const uint8_t *data, size_t size);

void free_case(test_case *c);

ans_options options_for(const test_case *c);

// A repeatable sequence of numbers. `state` may start as anything.
uint64_t next_random(uint64_t *state);

#endif
