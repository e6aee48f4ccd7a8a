// The calls that take a whole input at once.

#include "decoder.h"

ans_status ans_decompressed_size(const void *input, size_t input_size, uint64_t *size) {
  if (!size || (!input && input_size > 0)) return ANS_INVALID_INPUT;
  *size = 0;
  if (input_size == 0) return ANS_TRUNCATED;

  ans_cursor cursor = {.stage = ANS_AT_START};
  while (cursor.stage != ANS_AFTER_FRAME || cursor.input_position < input_size) {
    size_t at = (size_t)cursor.input_position;
    ans_header header;
    ans_fault fault = {ANS_OK, NULL};
    if (!ans_read_header(&cursor, (const uint8_t *)input + at, input_size - at, &header, &fault)) return fault.status;
    ans_advance(&cursor, &header);
    if (cursor.input_position > input_size) return ANS_TRUNCATED;
  }
  *size = cursor.position;
  return ANS_OK;
}

ans_status ans_decoder_decompress(ans_decoder *decoder, void *output, size_t capacity, size_t *written,
                                  const void *input, size_t input_size) {
  if (written) *written = 0;
  if (!decoder) return ANS_INVALID_INPUT;
  ans_decoder_reset(decoder);
  if (!output && capacity > 0)
    return ans_report(decoder, (ans_fault){ANS_INVALID_INPUT, "the output is a null pointer"});
  decoder->progress.has_destination = true;
  decoder->progress.destination = output;
  decoder->progress.capacity = capacity;

  // With all the input at hand and no output to hand over, the only event is the end.
  ans_input whole = {input, input_size, true};
  ans_event end;
  ans_status status = ans_decoder_next(decoder, &whole, &end);
  if (written) *written = (size_t)decoder->progress.cursor.position;
  // The decoder must not keep a pointer into the caller's memory.
  decoder->progress = (ans_progress){.range_end = ANS_TO_END};
  return status;
}

ans_status ans_decompress(void *output, size_t capacity, size_t *written, const void *input, size_t input_size,
                          const ans_options *options) {
  if (written) *written = 0;
  ans_decoder *decoder;
  ans_status status = ans_decoder_create(&decoder, options);
  if (status == ANS_OK) status = ans_decoder_decompress(decoder, output, capacity, written, input, input_size);
  ans_decoder_destroy(decoder);
  return status;
}
