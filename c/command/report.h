// Messages on stderr, and exit statuses.

#ifndef ANSDEC_REPORT_H
#define ANSDEC_REPORT_H

#include <stdbool.h>

// The same as those of `ans`.
enum { EXIT_FILE_FAILED = 1, EXIT_WRONG_USAGE = 2, EXIT_READER_GONE = 141 };

// Prints "ansdec: NAME: MESSAGE", with any part of the name that could steer a terminal spelled out as \xNN.
// Returns false, so that a caller can write `return report(...)`.
bool report(const char *name, const char *message);

// The same, with the message for `errno`.
bool report_errno(const char *name);

#endif
