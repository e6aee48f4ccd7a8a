// ansdec: decompresses .ans files to stdout.

#include <signal.h>
#include <stdlib.h>
#include <string.h>

#include "decompress.h"
#include "report.h"

// Regular files and pipes each have a decoder, made at its first use. Only the first kind can seek.
typedef struct decoders {
  ans_options options;
  ans_decoder *by_seekable[2];
} decoders;

static ans_decoder *get_decoder(decoders *all, bool seekable, const arguments *settings) {
  ans_decoder **decoder = &all->by_seekable[seekable];
  all->options.seekable = seekable;
  ans_status status = *decoder ? ANS_OK : ans_decoder_create(decoder, &all->options);
  if (status == ANS_CORRUPT) report(settings->dictionary, "the dictionary is damaged");
  else if (status == ANS_UNSUPPORTED)
    report(settings->dictionary, "unsupported dictionary; a later release may read it");
  else if (status != ANS_OK) report("cannot start", ans_status_message(status));
  return *decoder;
}

static bool decompress_path(decoders *all, const char *path, const arguments *settings) {
  input_file file;
  if (!open_input(path, &file)) return false;
  bool ok = !is_terminal(&file) || report(file.name, "is a terminal; name a file, or see ansdec --help");
  ans_decoder *decoder = ok ? get_decoder(all, file.is_regular, settings) : NULL;
  ok = decoder && decompress_file(decoder, &file, settings);
  close_input(&file);
  return ok;
}

static bool decompress_all(const arguments *settings, const loaded_file *dictionary, const loaded_file *base) {
  decoders all = {.options = {.max_window = settings->max_window}};
  all.options.dictionary = dictionary->bytes;
  all.options.dictionary_size = dictionary->size;
  all.options.base = base->bytes;
  all.options.base_size = base->size;
  // A damaged dictionary is reported once, before any input is opened.
  if (!get_decoder(&all, true, settings)) return false;

  bool ok = settings->file_count > 0 || decompress_path(&all, "-", settings);
  for (int i = 0; i < settings->file_count; i++) ok &= decompress_path(&all, settings->files[i], settings);
  ans_decoder_destroy(all.by_seekable[false]);
  ans_decoder_destroy(all.by_seekable[true]);
  return ok;
}

int main(int argc, char **argv) {
  (void)signal(SIGPIPE, SIG_IGN); // write_output then exits with the same status as `ans`.
  arguments settings;
  if (!parse_arguments(argc, argv, &settings)) return EXIT_WRONG_USAGE;
  if (settings.action == SHOW_HELP || settings.action == SHOW_VERSION) {
    const char *text = settings.action == SHOW_HELP ? HELP : "ansdec " ANS_VERSION "\n";
    write_output(text, strlen(text));
    return EXIT_SUCCESS;
  }

  loaded_file dictionary = {NULL, 0, false};
  loaded_file base = {NULL, 0, false};
  bool ok = (!settings.dictionary || load_file(settings.dictionary, &dictionary)) &&
            (!settings.base || load_file(settings.base, &base)) && decompress_all(&settings, &dictionary, &base);
  unload_file(&dictionary);
  unload_file(&base);
  return ok ? EXIT_SUCCESS : EXIT_FILE_FAILED;
}
