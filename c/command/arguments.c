#include "arguments.h"

#include <ans.h>
#include <ctype.h>
#include <string.h>

#include "report.h"

const char HELP[] =
    "Usage: ansdec [options] [FILE...]\n"
    "\n"
    "Decompresses .ans files to stdout. No FILE, or -, means stdin.\n"
    "\n"
    "  -D, --dictionary FILE   the dictionary that the input was made with\n"
    "  --patch-from FILE       the older version that the input was made from\n"
    "  --range START:LENGTH    only these bytes; 1M: goes to the end, -500: is the last 500\n"
    "  --max-output SIZE       fail rather than produce more from one input\n"
    "  --max-window SIZE       refuse a frame that states a larger window; default 2G\n"
    "  -t, --test              decode and verify, writing nothing\n"
    "  -d, -c, -k              accepted and ignored\n"
    "  -h, --help              show this help\n"
    "  -V, --version           show the version\n"
    "\n"
    "Sizes take K, M, G or T, all powers of 1024.\n"
    "The exit status is 0 for success, 1 if a file failed, and 2 for wrong usage.\n";

typedef enum option_id {
  IGNORED,
  SET_TEST,
  ASK_HELP,
  ASK_VERSION,
  DICTIONARY,
  BASE,
  RANGE,
  MAX_OUTPUT,
  MAX_WINDOW
} option_id;

typedef struct option {
  const char *name;
  char letter;
  option_id id;
} option;

static const option OPTIONS[] = {
    {"--decompress", 'd', IGNORED},    {"--stdout", 'c', IGNORED},      {"--keep", 'k', IGNORED},
    {"--test", 't', SET_TEST},         {"--help", 'h', ASK_HELP},       {"--version", 'V', ASK_VERSION},
    {"--dictionary", 'D', DICTIONARY}, {"--patch-from", 0, BASE},       {"--range", 0, RANGE},
    {"--max-output", 0, MAX_OUTPUT},   {"--max-window", 0, MAX_WINDOW}, {NULL, 0, IGNORED},
};

static const char UNKNOWN[] = "unknown option; see ansdec --help";

static bool takes_value(const option *o) { return o->id >= DICTIONARY; }

// Reads a size such as 4096, 64K or 1MiB, and returns the text after it, or NULL if there is none.
static const char *parse_size(const char *text, uint64_t *size) {
  static const uint64_t LARGEST = ((uint64_t)1 << 53) - 1;
  static const char UNITS[] = "KMGT";
  if (!isdigit((unsigned char)*text)) return NULL;
  for (*size = 0; isdigit((unsigned char)*text); text++) {
    *size = 10 * *size + (uint64_t)(*text - '0');
    if (*size > LARGEST) return NULL;
  }
  const char *unit = *text ? strchr(UNITS, toupper((unsigned char)*text)) : NULL;
  if (unit) {
    int shift = 10 * (int)(unit - UNITS + 1);
    if (*size > LARGEST >> shift) return NULL;
    *size <<= shift;
    text += toupper((unsigned char)text[1]) == 'I' ? 2 : 1;
  }
  return text + (toupper((unsigned char)*text) == 'B');
}

static bool parse_whole_size(const char *text, uint64_t *size) {
  const char *rest = parse_size(text, size);
  return rest && *rest == '\0';
}

static bool parse_range(const char *text, byte_range *range) {
  range->is_from_end = *text == '-';
  const char *rest = parse_size(text + range->is_from_end, &range->start);
  if (!rest || *rest != ':') return false;
  range->length = ANS_TO_END;
  return rest[1] == '\0' || parse_whole_size(rest + 1, &range->length);
}

static void apply_flag(const option *o, arguments *parsed) {
  if (o->id == SET_TEST && parsed->action == DECOMPRESS) parsed->action = TEST;
  if (o->id == ASK_HELP) parsed->action = SHOW_HELP;
  if (o->id == ASK_VERSION) parsed->action = SHOW_VERSION;
}

static bool apply_value(const option *o, const char *value, arguments *parsed) {
  static const char NOT_A_SIZE[] = "expected a size such as 4096, 64K or 1MiB";
  if (!value) return report(o->name, "needs a value; see ansdec --help");
  switch (o->id) {
    case RANGE:
      parsed->has_range = true;
      return parse_range(value, &parsed->range) ||
             report(o->name, "expected START:LENGTH, such as 1M:4096, 1M: or -500:");
    case MAX_OUTPUT: return parse_whole_size(value, &parsed->max_output) || report(o->name, NOT_A_SIZE);
    case MAX_WINDOW:
      if (!parse_whole_size(value, &parsed->max_window)) return report(o->name, NOT_A_SIZE);
      if (parsed->max_window == 0) parsed->max_window = ANS_LIMIT_ZERO;
      return true;
    default:
      *(o->id == BASE ? &parsed->base : &parsed->dictionary) = value;
      return strcmp(value, "-") != 0 || report(o->name, "takes a file; stdin is for the input");
  }
}

// Both of these may take the next argument as a value, and then move `*rest` past it. `argv` ends in NULL.
static bool parse_long_option(const char *word, char ***rest, arguments *parsed) {
  size_t length = strcspn(word, "=");
  const option *o = OPTIONS;
  while (o->name && (strlen(o->name) != length || strncmp(o->name, word, length) != 0)) o++;
  if (!o->name) return report(word, UNKNOWN);
  if (takes_value(o)) return apply_value(o, word[length] ? word + length + 1 : *(*rest)++, parsed);
  apply_flag(o, parsed);
  return word[length] == '\0' || report(o->name, "takes no value");
}

static bool parse_short_options(const char *word, char ***rest, arguments *parsed) {
  for (const char *letter = word + 1; *letter; letter++) {
    const option *o = OPTIONS;
    while (o->name && o->letter != *letter) o++;
    if (!o->name) return report(word, UNKNOWN);
    if (takes_value(o)) return apply_value(o, letter[1] ? letter + 1 : *(*rest)++, parsed);
    apply_flag(o, parsed);
  }
  return true;
}

bool parse_arguments(int argc, char **argv, arguments *parsed) {
  *parsed = (arguments){.range = {.length = ANS_TO_END}, .max_output = UINT64_MAX, .files = argv};
  bool options_ended = false;
  for (char **rest = argv + 1; rest < argv + argc;) {
    char *word = *rest++;
    if (options_ended || word[0] != '-' || word[1] == '\0') parsed->files[parsed->file_count++] = word;
    else if (strcmp(word, "--") == 0) options_ended = true;
    else if (!(word[1] == '-' ? parse_long_option : parse_short_options)(word, &rest, parsed)) return false;
  }
  return !(parsed->has_range && parsed->action == TEST) || report("--range", "cannot be used with -t");
}
