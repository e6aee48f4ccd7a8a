// How errors travel. A function that can fail returns false, after recording the fault.
//
// Only the first fault is kept, and a read that fails yields 0. So a parser may read several fields in a row and
// test for failure once, as long as it does so before it indexes or allocates with them.

#ifndef ANS_FAULT_H
#define ANS_FAULT_H

#include <ans.h>

#include "platform.h"

typedef struct ans_fault {
  ans_status status;
  const char *cause; // A static string.
} ans_fault;

ANS_INLINE bool ans_failed(const ans_fault *fault) { return fault->status != ANS_OK; }

// These three always return false, so that a caller can write `return ans_corrupt(...)`.
ANS_INLINE bool ans_fail(ans_fault *fault, ans_status status, const char *cause) {
  if (!ans_failed(fault)) *fault = (ans_fault){status, cause};
  return false;
}

ANS_INLINE bool ans_corrupt(ans_fault *fault, const char *cause) { return ans_fail(fault, ANS_CORRUPT, cause); }

// For a value that the format calls reserved. `feature` names the field.
ANS_INLINE bool ans_reserved(ans_fault *fault, const char *feature) {
  return ans_fail(fault, ANS_UNSUPPORTED, feature);
}

#endif
