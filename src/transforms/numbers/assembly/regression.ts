// The inner loop of encoder/least-squares.ts.

/**
 * The sweep operator on a square matrix of f64: with a `direction` of 1 it takes a row into the regression, and with
 * -1 out again. Its rows lie `pitch` bytes apart, a multiple of 16.
 */
export function sweep(matrix: i32, size: i32, pitch: i32, row: i32, direction: f64): void {
  const pivots = matrix + row * pitch;
  const column = row << 3;
  const inverse = 1 / load<f64>(pivots + column);
  for (let cells = matrix; cells < matrix + size * pitch; cells += pitch) {
    if (cells === pivots) continue;
    const ratio = load<f64>(cells + column) * inverse;
    const ratios = f64x2.splat(ratio);
    for (let at = 0; at < pitch; at += 16)
      v128.store(cells + at, f64x2.sub(v128.load(cells + at), f64x2.mul(ratios, v128.load(pivots + at))));
    store<f64>(cells + column, direction * ratio);
  }
  for (let i = 0; i < size; i++) store<f64>(pivots + (i << 3), load<f64>(matrix + i * pitch + column));
  store<f64>(pivots + column, -inverse);
}
