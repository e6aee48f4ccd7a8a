// The modes `quotient` and `product`, which are the format's only floating-point steps.
// See "Modes" in docs/format/numbers.md.

#ifndef ANS_SCALING_H
#define ANS_SCALING_H

#include "layout.h"

// Whether the processor, as this code was compiled and as it is now set up, rounds exactly as the page says.
bool ans_hardware_floats_are_exact(void);

// Writes the word of each value divided or multiplied by the field's scale. Both give the same bits.
void ans_scale_with_integers(const ans_field *field, const uint32_t *values, uint64_t *words, size_t count);
void ans_scale_with_hardware(const ans_field *field, const uint32_t *values, uint64_t *words, size_t count);

#endif
