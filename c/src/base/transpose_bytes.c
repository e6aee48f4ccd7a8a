#include "transpose_bytes.h"

typedef struct matrices {
  const uint8_t *in;
  size_t rows;
  size_t columns;
  uint8_t *out;
  size_t out_stride;
} matrices;

// The plain way, for everything from a first row and a first column on.
static void transpose_from(matrices m, size_t first_row, size_t first_column) {
  for (size_t column = first_column; column < m.columns; column++)
    for (size_t row = first_row; row < m.rows; row++)
      m.out[column * m.out_stride + row] = m.in[row * m.columns + column];
}

// Transposes 8 by 8 bytes within eight words: first swaps the corners of the whole, then those of each quarter,
// and then those of each 2 by 2.
ANS_INLINE void transpose_tile(const uint8_t *in, size_t in_stride, uint8_t *out, size_t out_stride) {
  static const uint64_t LOW_PARTS[] = {0x00000000FFFFFFFF, 0x0000FFFF0000FFFF, 0x00FF00FF00FF00FF};
  uint64_t words[8];
  ANS_UNROLL
  for (size_t i = 0; i < 8; i++) words[i] = ans_load(in + i * in_stride, 8);
  ANS_UNROLL
  for (size_t stage = 0; stage < 3; stage++) {
    size_t half = 4 >> stage;
    ANS_UNROLL
    for (size_t i = 0; i < 8; i++) {
      if (i & half) continue;
      uint64_t changes = ((words[i] >> (8 * half)) ^ words[i + half]) & LOW_PARTS[stage];
      words[i + half] ^= changes;
      words[i] ^= changes << (8 * half);
    }
  }
  ANS_UNROLL
  for (size_t i = 0; i < 8; i++) ans_store(out + i * out_stride, 8, words[i]);
}

static void transpose_by_tiles(matrices m) {
  size_t tiled_rows = m.rows - m.rows % 8;
  size_t tiled_columns = m.columns - m.columns % 8;
  for (size_t column = 0; column < tiled_columns; column += 8)
    for (size_t row = 0; row < tiled_rows; row += 8)
      transpose_tile(m.in + row * m.columns + column, m.columns, m.out + column * m.out_stride + row, m.out_stride);
  if (tiled_rows < m.rows) transpose_from(m, tiled_rows, 0);
  transpose_from(m, 0, tiled_columns);
}

// With a constant number of rows, the compiler turns this into shuffles of vectors.
ANS_INLINE void interleave(const uint8_t *restrict in, size_t rows, size_t columns, uint8_t *restrict out) {
  for (size_t column = 0; column < columns; column++)
    for (size_t row = 0; row < rows; row++) out[column * rows + row] = in[row * columns + column];
}

void ans_transpose_bytes(const ans_workspace *work, const uint8_t *in, size_t rows, size_t columns, uint8_t *out,
                         size_t out_stride) {
  matrices m = {in, rows, columns, out, out_stride};
  if (!work->fast) transpose_from(m, 0, 0);
  else if (columns == 1 || (rows == 1 && out_stride == 1)) memcpy(out, in, rows * columns);
  else if (rows == 2 && out_stride == 2) interleave(in, 2, columns, out);
  else if (rows == 3 && out_stride == 3) interleave(in, 3, columns, out);
  else if (rows == 4 && out_stride == 4) interleave(in, 4, columns, out);
  else transpose_by_tiles(m);
}
