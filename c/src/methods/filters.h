// See "Branch filters" in docs/format/matches.md.

#ifndef ANS_FILTERS_H
#define ANS_FILTERS_H

#include "../base/fault.h"

enum {
  ANS_FILTER_NONE = 0,
  ANS_FILTER_X86_CALLS = 1,
  ANS_FILTER_X86_OPERANDS = 3,
  ANS_FILTER_FIRST_ARM64 = 4,
  ANS_FILTER_LAST_ARM64 = 7
};

bool ans_check_filter(unsigned filter, ans_fault *fault);

// Makes the targets of branches relative again.
void ans_undo_filter(unsigned filter, uint8_t *bytes, size_t size);

#endif
