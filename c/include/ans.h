// A decoder for .ans files, format version 1.
//
//   ans_decompress          decodes one buffer into another.
//   ans_decoder_next        decodes a stream that arrives in pieces of any size.
//   ans_decoder_set_range   selects part of the original, and skips the chunks that it does not need.
//
// "Input" means the compressed bytes, and "original" what they decode to. Concatenated frames count as one
// input with one original.
//
// The library has no global state, and never prints or exits. Any number of threads may call it at once, as
// long as no two use the same ans_decoder at the same time. It releases no byte before the checksum of its
// chunk has been verified.

#ifndef ANS_H
#define ANS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#if defined(ANS_BUILD_SHARED) && defined(__GNUC__)
#define ANS_API __attribute__((visibility("default")))
#else
#define ANS_API
#endif

#define ANS_VERSION "1.3.0"

// The ANS_VERSION of the library that is running, which for a shared library may differ from this header's.
ANS_API const char *ans_version(void);

// ---- Errors ----

// The codes have the same names and meanings as in the JavaScript library. Their numbers will not change.
typedef enum ans_status {
  ANS_OK = 0,
  ANS_NOT_ANS = 1,          // The input has another format.
  ANS_UNSUPPORTED = 2,      // The input uses a feature of a later release.
  ANS_TRUNCATED = 3,        // The input is empty, or ends too soon.
  ANS_CORRUPT = 4,          // A checksum failed, a rule of the format is broken, or junk follows a frame.
  ANS_OUTPUT_LIMIT = 5,     // The output is larger than max_output, or than the buffer given for it.
  ANS_WINDOW_LIMIT = 6,     // A frame's window is larger than max_window.
  ANS_WRONG_BASE = 7,       // The base is missing, or is not the one that the input was made with.
  ANS_WRONG_DICTIONARY = 8, // The same for the dictionary.
  ANS_INVALID_OPTION = 9,   // An option or a range is wrong.
  ANS_INVALID_INPUT = 10,   // An argument is wrong: for example, a null pointer with a size that is not 0.
  ANS_OUT_OF_MEMORY = 11    // An allocation failed.
} ans_status;

// The code without its prefix, such as "TRUNCATED". The string is static.
ANS_API const char *ans_status_name(ans_status status);

// What the code means, such as "the input ends too soon". The string is static.
// ans_decoder_message names the exact cause.
ANS_API const char *ans_status_message(ans_status status);

// ---- Options ----

// A limit of 0 selects the default, so use this value for a limit that really is zero bytes.
#define ANS_LIMIT_ZERO (UINT64_MAX - 1)

// Start from `ans_options options = {0};`. A zero field, or a null pointer in place of all the options,
// selects the default. The dictionary and the base are not copied, so keep them unchanged while in use.
typedef struct ans_options {
  // The bytes of the file given to `ans -D`. NULL means none; any other pointer with size 0 is an empty file.
  const void *dictionary;
  size_t dictionary_size;

  // The bytes of the file given to `ans --patch-from`. NULL means none, as above.
  const void *base;
  size_t base_size;

  // Fail rather than produce more bytes than this from one input, or from one range. The default is no limit.
  // Nine bytes can stand for 4 MiB, so set it for untrusted input.
  uint64_t max_output;

  // Refuse a frame that states a larger window. The default is 2 GiB. A streaming decoder keeps up to a whole
  // window in memory, so lower it for untrusted input.
  uint64_t max_window;

  // Set this if the caller of ans_decoder_next can continue the input from any position (see ANS_SEEK).
  // The decoder then does not ask for the bytes of chunks that it skips, and a range may go backwards.
  bool seekable;

  // Use only the plain code that follows the specification step by step, and no fast path such as AVX2.
  // The output is the same.
  bool portable;

  // Replacements for malloc and free. Give both or neither. `release` is never called with NULL.
  void *(*allocate)(void *context, size_t size);
  void (*release)(void *context, void *memory);
  void *allocator_context;
} ans_options;

// ---- One call for a buffer ----

// Adds up the sizes that the chunks' headers claim. It decodes and allocates nothing, and needs no dictionary
// or base. Damage inside a chunk goes unnoticed, so check the size before allocating that much.
ANS_API ans_status ans_decompressed_size(const void *input, size_t input_size, uint64_t *size);

// Decodes all of `input` into `output`, which must not overlap it. `written` may be NULL.
//
// After an error, `*written` counts the verified bytes before the fault, and no unverified byte is left in
// `output`. If `capacity` is too small, the error is ANS_OUTPUT_LIMIT.
ANS_API ans_status ans_decompress(void *output, size_t capacity, size_t *written, const void *input, size_t input_size,
                                  const ans_options *options);

// ---- Decoders ----

// A decoder keeps its working memory, its prepared dictionary and the hash of its base between inputs, so
// reusing one is faster than calling ans_decompress many times.
typedef struct ans_decoder ans_decoder;

// Copies `options`, and checks the dictionary. A damaged one gives ANS_CORRUPT, and one from a later release
// ANS_UNSUPPORTED. After an error, `*decoder` is NULL.
ANS_API ans_status ans_decoder_create(ans_decoder **decoder, const ans_options *options);

// Frees the decoder. NULL is allowed.
ANS_API void ans_decoder_destroy(ans_decoder *decoder);

// Prepares for a new input: forgets the position, the range and any error.
ANS_API void ans_decoder_reset(ans_decoder *decoder);

// Resets the decoder, and then does what ans_decompress does.
ANS_API ans_status ans_decoder_decompress(ans_decoder *decoder, void *output, size_t capacity, size_t *written,
                                          const void *input, size_t input_size);

// The cause of the latest error in plain ASCII, such as "damaged chunk at byte 6: its checksum does not match",
// or "" if there was none. The string is valid until the next call that changes the decoder.
ANS_API const char *ans_decoder_message(const ans_decoder *decoder);

// ---- Streams ----

// The input that the caller has at hand. ans_decoder_next moves `data` and `size` past the bytes that it takes.
// It keeps no pointer to them, so the caller may move or reuse its buffer between calls.
typedef struct ans_input {
  const void *data;
  size_t size;
  bool last; // The input ends after these bytes.
} ans_input;

typedef enum ans_event_type {
  // `data` and `size` are the next bytes of the original: at least 1, at most 4 MiB. They belong to the decoder,
  // and are valid until the next call that changes it. Call again with what is left of the input.
  ANS_OUTPUT = 0,

  // The ans_input is used up. Refill it with the bytes that follow, or set `last` if there are none.
  ANS_NEED_INPUT = 1,

  // Only with the option `seekable`. The decoder has emptied the ans_input and cleared `last`. Refill it from
  // `input_position`. In a truncated file that may lie past the end: then just set `last`.
  ANS_SEEK = 2,

  // The input or the range is complete. Further calls give ANS_END again, until a new range is set.
  ANS_END = 3
} ans_event_type;

typedef struct ans_event {
  ans_event_type type;

  // For ANS_OUTPUT. Otherwise NULL and 0.
  const uint8_t *data;
  size_t size;

  // The position in the original of `data`. For ANS_END it is where decoding stopped: the size of the whole
  // original, unless the range ended first.
  uint64_t position;

  // The position of the next byte that the decoder will take, counted from the start of the input.
  uint64_t input_position;

  // For ANS_NEED_INPUT and ANS_SEEK, a good number of bytes to read: the rest of a chunk that will be decoded,
  // or a few dozen for a header. Any other number works too.
  size_t input_hint;
} ans_event;

// Takes input until there is something to report, and reports it in `event`. A chunk is released as soon as its
// last byte has arrived. After an error, every further call returns the same error, until a reset or, with the
// option `seekable`, a new range.
//
//   ans_input input = {0};
//   ans_event event;
//   while ((status = ans_decoder_next(decoder, &input, &event)) == ANS_OK && event.type != ANS_END) {
//     if (event.type == ANS_OUTPUT) {
//       fwrite(event.data, 1, event.size, stdout);
//       continue;
//     }
//     if (event.type == ANS_SEEK) fseeko(file, event.input_position, SEEK_SET);
//     input.data = buffer;
//     input.size = fread(buffer, 1, sizeof buffer, file);
//     input.last = input.size == 0;
//   }
ANS_API ans_status ans_decoder_next(ans_decoder *decoder, ans_input *input, ans_event *event);

// ---- Ranges ----

// As a length: up to the end of the original. As a start: see below.
#define ANS_TO_END UINT64_MAX

// Makes the decoder produce `length` bytes of the original from `start`, and then ANS_END. It may be called
// before the first ans_decoder_next or between any two. Keep passing the same ans_input afterwards.
//
// Chunks before `start` are skipped by their headers, and are neither decoded nor verified. There are two
// exceptions, where the range may depend on them:
//
//   - In a frame with a window (`--long`, `--patch-from`), all the earlier chunks of that frame are decoded.
//   - In a flushed stream, up to 4 MiB of earlier messages are decoded.
//
// A range may always start at or after the place where the one before stopped, or within the chunk that was just
// released. Any other start needs the option `seekable`, and may be ANS_INVALID_OPTION without it. A seekable decoder
// remembers positions that it has passed, so it does not read all the headers again.
//
// A range stops at the end of the original. One that starts past the end is no error: it gives ANS_END with a
// `position` below `start`. So, to learn the size of the original from the headers alone, as for SEEK_END, set
// a `start` of ANS_TO_END and read the `position` of ANS_END.
ANS_API ans_status ans_decoder_set_range(ans_decoder *decoder, uint64_t start, uint64_t length);

#ifdef __cplusplus
}
#endif

#endif
