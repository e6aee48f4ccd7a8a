#include "report.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// Controls, line separators, and the marks that change the direction of text.
static bool is_control(uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code < 0xA0) || code == 0x61C || code == 0x200E || code == 0x200F ||
         (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
}

// The length of the UTF-8 character at `text`, or 0 if it is malformed or is a control.
static size_t printable_length(const unsigned char *text) {
  static const uint32_t LEAST_CODE[] = {0, 0, 0x80, 0x800, 0x10000};
  if (text[0] < 0x80) return !is_control(text[0]);
  if (text[0] < 0xC0 || text[0] >= 0xF8) return 0;
  size_t length = 2 + (size_t)(text[0] >= 0xE0) + (size_t)(text[0] >= 0xF0);
  uint32_t code = text[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; i++) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3F);
  }
  bool is_valid = code >= LEAST_CODE[length] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  return is_valid && !is_control(code) ? length : 0;
}

bool report(const char *name, const char *message) {
  (void)fputs("ansdec: ", stderr);
  for (const unsigned char *text = (const unsigned char *)name; *text;) {
    size_t length = printable_length(text);
    if (length == 0) (void)fprintf(stderr, "\\x%02x", *text++);
    else (void)fwrite(text, 1, length, stderr);
    text += length;
  }
  (void)fprintf(stderr, ": %s\n", message);
  return false;
}

bool report_errno(const char *name) { return report(name, strerror(errno)); }
