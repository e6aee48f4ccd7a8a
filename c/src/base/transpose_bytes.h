// Transposes a matrix of bytes, as order-1 blocks and the method `transpose` both need.

#ifndef ANS_TRANSPOSE_BYTES_H
#define ANS_TRANSPOSE_BYTES_H

#include "workspace.h"

// Sets out[column * out_stride + row] to in[row * columns + column]. `out_stride` is at least `rows`.
void ans_transpose_bytes(const ans_workspace *work, const uint8_t *in, size_t rows, size_t columns, uint8_t *out,
                         size_t out_stride);

#endif
