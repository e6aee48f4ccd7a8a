// Creates, resets and destroys a decoder, and words its errors.

#include "decoder.h"

#include <inttypes.h>
#include <stdio.h>

static const uint64_t DEFAULT_MAX_WINDOW = (uint64_t)1 << 31;

static uint64_t limit_of(uint64_t option, uint64_t by_default) {
  if (option == ANS_LIMIT_ZERO) return 0;
  return option == 0 ? by_default : option;
}

static bool are_valid(const ans_options *options) {
  return (options->dictionary || options->dictionary_size == 0) && (options->base || options->base_size == 0) &&
         !options->allocate == !options->release;
}

ans_status ans_decoder_create(ans_decoder **decoder, const ans_options *options) {
  static const ans_options DEFAULTS = {0};
  if (!decoder) return ANS_INVALID_INPUT;
  *decoder = NULL;
  if (!options) options = &DEFAULTS;
  if (!are_valid(options)) return ANS_INVALID_OPTION;

  ans_workspace work;
  ans_workspace_init(&work, options);
  ans_decoder *d = ans_allocate(&work, sizeof *d);
  if (!d) return ANS_OUT_OF_MEMORY;
  *d = (ans_decoder){
      .work = work, .max_output = limit_of(options->max_output, UINT64_MAX), .seekable = options->seekable};
  d->references.max_window = limit_of(options->max_window, DEFAULT_MAX_WINDOW);
  d->references.base = options->base;
  d->references.base_size = options->base_size;
  if (options->dictionary)
    d->references.dictionary = ans_create_dictionary(&d->work, options->dictionary, options->dictionary_size);

  ans_status status = d->work.fault.status;
  if (status != ANS_OK) {
    ans_decoder_destroy(d);
    return status;
  }
  ans_decoder_reset(d);
  *decoder = d;
  return ANS_OK;
}

void ans_decoder_destroy(ans_decoder *decoder) {
  if (!decoder) return;
  ans_workspace work = decoder->work;
  ans_free_references(&work, &decoder->references);
  ans_release(&work, decoder->checkpoints.cursors.memory);
  ans_release(&work, decoder->input.memory);
  ans_release(&work, decoder->output.memory);
  ans_release(&work, decoder);
  ans_workspace_free(&work);
}

void ans_decoder_reset(ans_decoder *decoder) {
  if (!decoder) return;
  decoder->work.fault = (ans_fault){ANS_OK, NULL};
  decoder->progress = (ans_progress){.range_end = ANS_TO_END};
  decoder->checkpoints = (ans_checkpoints){.cursors = decoder->checkpoints.cursors};
  decoder->message[0] = '\0';
}

const char *ans_decoder_message(const ans_decoder *decoder) { return decoder ? decoder->message : ""; }

ans_status ans_report(ans_decoder *decoder, ans_fault fault) {
  const ans_progress *p = &decoder->progress;
  const ans_frame *frame = &p->header.frame;
  char *text = decoder->message;
  const size_t room = sizeof decoder->message;
  switch (fault.status) {
    case ANS_CORRUPT:
      (void)snprintf(text, room, "damaged data at byte %" PRIu64 ": %s", p->cursor.input_position, fault.cause);
      break;
    case ANS_UNSUPPORTED:
      (void)snprintf(text, room, "unsupported %s at byte %" PRIu64 "; a later release may read it", fault.cause,
                     p->cursor.input_position);
      break;
    case ANS_WINDOW_LIMIT:
      (void)snprintf(text, room, "%s: the input needs %" PRIu64 " bytes, and the limit is %" PRIu64, fault.cause,
                     frame->window, decoder->references.max_window);
      break;
    case ANS_WRONG_BASE:
      (void)snprintf(text, room, "%s: the input needs one of %" PRIu64 " bytes with the XXH64 %016" PRIx64, fault.cause,
                     frame->base_size, frame->base_hash);
      break;
    case ANS_WRONG_DICTIONARY:
      (void)snprintf(text, room, "%s: the input needs the one with the id %08" PRIx32, fault.cause,
                     frame->dictionary_id);
      break;
    case ANS_OUTPUT_LIMIT:
      (void)snprintf(text, room, "%s of %" PRIu64 " bytes", fault.cause,
                     p->has_destination ? ANS_MIN(decoder->max_output, p->capacity) : decoder->max_output);
      break;
    default: (void)snprintf(text, room, "%s", fault.cause); break;
  }
  return fault.status;
}
