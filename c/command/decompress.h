// Decompresses one file to stdout.

#ifndef ANSDEC_DECOMPRESS_H
#define ANSDEC_DECOMPRESS_H

#include <ans.h>

#include "arguments.h"
#include "files.h"

// `decoder` is seekable if the file is regular. Reports any error, and returns false after one.
bool decompress_file(ans_decoder *decoder, const input_file *file, const arguments *settings);

#endif
