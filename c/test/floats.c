// The modes `quotient` and `product` must give the same bits everywhere.
// Usage: test-floats FOLDER_OF_SAMPLES

#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>

#include "../src/methods/numbers/scaling.h"
#include "every_way.h"

static uint64_t word_of(ans_mode mode, size_t width, int32_t value, uint64_t scale_bits) {
  ans_field field = {.mode = mode, .width = width, .scale_bits = scale_bits};
  uint32_t values[] = {(uint32_t)value};
  uint64_t word;
  ans_scale_with_integers(&field, values, &word, 1);
  return word;
}

static void integers_give_known_answers(void) {
  static const uint64_t ONE = 0x3FF0000000000000;
  static const uint64_t TEN = 0x4024000000000000;
  static const uint64_t LARGEST = 0x7FEFFFFFFFFFFFFF;
  CHECK(word_of(ANS_MODE_QUOTIENT, 8, 1, TEN) == 0x3FB999999999999A);
  CHECK(word_of(ANS_MODE_QUOTIENT, 8, 2877, 0x412E848000000000) == 0x3F6791819D2391D5); // The x87 gets this wrong.
  CHECK(word_of(ANS_MODE_QUOTIENT, 4, 1, TEN) == 0x3DCCCCCD);
  CHECK(word_of(ANS_MODE_QUOTIENT, 4, -1, TEN) == ~(uint64_t)0x3DCCCCCD);
  CHECK(word_of(ANS_MODE_PRODUCT, 8, 3, 0x3FB999999999999A) == 0x3FD3333333333334); // 0.30000000000000004
  CHECK(word_of(ANS_MODE_PRODUCT, 4, (1 << 24) + 1, ONE) == 0x4B800000);            // Ties go to even,
  CHECK(word_of(ANS_MODE_PRODUCT, 4, (1 << 24) + 3, ONE) == 0x4B800002);            // down or up.
  CHECK(word_of(ANS_MODE_PRODUCT, 8, 2, LARGEST) == 0x7FF0000000000000);
  CHECK(word_of(ANS_MODE_QUOTIENT, 8, 1, LARGEST) == 0x0004000000000000);
  CHECK(word_of(ANS_MODE_PRODUCT, 4, -1, 1) == UINT64_MAX); // Negative zero.
  CHECK(word_of(ANS_MODE_PRODUCT, 8, 0, LARGEST) == 0);
}

// Scales have few bits or many, and exponents anywhere or near where a result leaves the normal range.
static uint64_t random_scale(uint64_t *random) {
  static const uint64_t FIRST_EXPONENTS[] = {0, 840, 990, 1110, 1150, 1983};
  uint64_t exponent = FIRST_EXPONENTS[next_random(random) % 6] + next_random(random) % 64;
  if (next_random(random) % 4 == 0) exponent = next_random(random) % 2047;
  uint64_t fraction = next_random(random) >> 12 & UINT64_MAX << next_random(random) % 53;
  if (next_random(random) % 8 == 0) fraction >>= next_random(random) % 52;
  return ANS_MAX(exponent << 52 | fraction, 1);
}

static void integers_match_the_hardware(void) {
  enum { COUNT = 16 };
  uint64_t random = 1;
  for (int round = 0; round < 50000; round++) {
    ans_field field = {.mode = round % 2 ? ANS_MODE_QUOTIENT : ANS_MODE_PRODUCT, .width = round % 4 < 2 ? 4 : 8};
    field.scale_bits = random_scale(&random);
    uint32_t values[COUNT] = {0x80000000};
    for (int i = 1; i < COUNT; i++) values[i] = (uint32_t)((int32_t)next_random(&random) >> next_random(&random) % 32);
    uint64_t expected[COUNT];
    uint64_t actual[COUNT];
    ans_scale_with_hardware(&field, values, expected, COUNT);
    ans_scale_with_integers(&field, values, actual, COUNT);
    CHECK(memcmp(actual, expected, sizeof actual) == 0);
  }
}

// The sample's checksums show whether its floats are right.
static void the_rounding_mode_changes_nothing(const char *samples) {
  static const int MODES[] = {FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO, FE_TONEAREST};
  test_case c = load_sample(samples, "good/numbers-readings");
  for (size_t i = 0; i < sizeof MODES / sizeof *MODES; i++) {
    CHECK(fesetround(MODES[i]) == 0);
    outcome result = decode_every_way(&c, 1 << 20);
    CHECK(result.status == ANS_OK);
    free(result.output.data);
  }
  free_case(&c);
}

int main(int argc, char **argv) {
  CHECK(argc == 2);
  integers_give_known_answers();
  bool can_compare = ans_hardware_floats_are_exact();
  if (can_compare) integers_match_the_hardware();
  the_rounding_mode_changes_nothing(argv[1]);
  printf("floats: passed, %s the hardware's\n", can_compare ? "and they match" : "without using");
  return 0;
}
