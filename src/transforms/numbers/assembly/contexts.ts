// The contexts of tokens, which choose their tables. Both kernels round `count` up to sixteen.

/** Repeats each scale 2^log times, where log is at least 4. */
export function spreadScales(scales: i32, contexts: i32, count: i32, log: i32): void {
  for (let at = 0; at < count; at += 16) v128.store(contexts + at, v128.load8_splat(scales + (at >> log)));
}

/** Fine steps for small sums and coarse ones for large. Eight tokens give at most 143. */
function squeeze(sums: v128): v128 {
  const middle = i16x8.add(i16x8.shr_u(sums, 2), i16x8.splat(6));
  return i16x8.min_s(i16x8.min_s(sums, middle), i16x8.add(i16x8.shr_u(sums, 4), i16x8.splat(16)));
}

/** `sources` lists, in 32 bits each, the address of each neighbour of token 0. A lone neighbour is taken as it is. */
export function sumNeighbours(sources: i32, sourceCount: i32, contexts: i32, start: i32, count: i32): void {
  if (sourceCount === 1) {
    memory.copy(contexts + start, load<i32>(sources) + start, count);
    return;
  }
  const sourcesEnd = sources + (sourceCount << 2);
  for (let at = start, end = start + count; at < end; at += 16) {
    let low = i16x8.splat(0);
    let high = low;
    let source = sources;
    do {
      const tokens = load<i32>(source) + at;
      low = i16x8.add(low, v128.load8x8_u(tokens));
      high = i16x8.add(high, v128.load8x8_u(tokens, 8));
      source += 4;
    } while (source < sourcesEnd);
    v128.store(
      contexts + at,
      i8x16.narrow_i16x8_u(inline.always(squeeze(low)), inline.always(squeeze(high))),
    );
  }
}
