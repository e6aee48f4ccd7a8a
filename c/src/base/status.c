// The version, and the names and meanings of the error codes.

#include <ans.h>

typedef struct description {
  const char *name;
  const char *message;
} description;

static description describe(ans_status status) {
  switch (status) {
    case ANS_OK: return (description){"OK", "no error"};
    case ANS_NOT_ANS: return (description){"NOT_ANS", "the input is not in the .ans format"};
    case ANS_UNSUPPORTED: return (description){"UNSUPPORTED", "the input uses a feature of a later release"};
    case ANS_TRUNCATED: return (description){"TRUNCATED", "the input ends too soon"};
    case ANS_CORRUPT: return (description){"CORRUPT", "the data is damaged"};
    case ANS_OUTPUT_LIMIT: return (description){"OUTPUT_LIMIT", "the output is larger than its limit"};
    case ANS_WINDOW_LIMIT: return (description){"WINDOW_LIMIT", "the window is larger than its limit"};
    case ANS_WRONG_BASE: return (description){"WRONG_BASE", "the base is missing, or is not the one that was used"};
    case ANS_WRONG_DICTIONARY:
      return (description){"WRONG_DICTIONARY", "the dictionary is missing, or is not the one that was used"};
    case ANS_INVALID_OPTION: return (description){"INVALID_OPTION", "an option or a range is wrong"};
    case ANS_INVALID_INPUT: return (description){"INVALID_INPUT", "an argument is wrong"};
    case ANS_OUT_OF_MEMORY: return (description){"OUT_OF_MEMORY", "there is not enough memory"};
  }
  return (description){"UNKNOWN", "an unknown status"};
}

const char *ans_version(void) { return ANS_VERSION; }

const char *ans_status_name(ans_status status) { return describe(status).name; }

const char *ans_status_message(ans_status status) { return describe(status).message; }
