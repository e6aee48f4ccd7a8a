// How near bytes are to those some way before them, as about the bits that knowing those would save: 8 for an equal
// byte, and none from a difference of 16. A window is a multiple of 16 bytes, and at most 32 KiB.
import { sumIntegers } from "../../../kernels/assembly/vectors";

function savings(at: i32, lag: i32): v128 {
  const distances = i8x16.abs(i8x16.sub(v128.load(at), v128.load(at - lag)));
  return i8x16.swizzle(i8x16(8, 6, 5, 4, 4, 3, 3, 3, 2, 2, 2, 2, 1, 1, 1, 1), distances);
}

function meanOf(sums: v128, length: i32): f32 {
  return <f32>sumIntegers(i32x4.extadd_pairwise_i16x8_u(sums)) / <f32>length;
}

/** The mean over a window, which here is a multiple of 64 bytes. */
export function closeness(window: i32, length: i32, lag: i32): f32 {
  let sums = i16x8.splat(0);
  let at = window;
  do {
    const low = i8x16.add(inline.always(savings(at, lag)), inline.always(savings(at + 16, lag)));
    const high = i8x16.add(inline.always(savings(at + 32, lag)), inline.always(savings(at + 48, lag)));
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(i8x16.add(low, high)));
    at += 64;
  } while (at < window + length);
  return meanOf(sums, length);
}

/** Writes an f32 for each lag from 1 to `lags`, and returns the greatest. */
export function closenessByLag(window: i32, length: i32, lags: i32, means: i32): f32 {
  let peak: f32 = 0;
  for (let lag = 1; lag <= lags; lag++) {
    const mean = inline.always(closeness(window, length, lag));
    store<f32>(means + ((lag - 1) << 2), mean);
    peak = max(peak, mean);
  }
  return peak;
}

/** Of `count` f32, a multiple of four, the one that would have this index if they were sorted. */
export function ranked(values: i32, count: i32, index: i32): f32 {
  const end = values + (count << 2);
  let found: f32 = 0;
  for (let one = values; one < end; one += 4) {
    const value = v128.load32_splat(one);
    let below = i32x4.splat(0);
    for (let at = values; at < end; at += 16) below = i32x4.sub(below, f32x4.lt(v128.load(at), value));
    if (inline.always(sumIntegers(below)) <= index) found = max(found, load<f32>(one));
  }
  return found;
}

/** The closest of the lags from `first` to `last`, in steps. */
export function closestLag(window: i32, length: i32, first: i32, last: i32, step: i32): i32 {
  let closest = first;
  for (let lag = first, most: f32 = 0; lag <= last; lag += step) {
    const mean = closeness(window, length, lag);
    if (mean <= most) continue;
    most = mean;
    closest = lag;
  }
  return closest;
}

/** Writes an f32 for each byte of a record of `period` bytes. It runs up to three over. */
export function closenessByPhase(window: i32, records: i32, period: i32, means: i32): void {
  for (let phase = 0; phase < period; phase += 4) {
    let sums = i32x4.splat(0);
    for (let at = window + phase, end = at + records * period; at < end; at += period)
      sums = i32x4.add(
        sums,
        i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(inline.always(savings(at, period)))),
      );
    v128.store(means + (phase << 2), f32x4.div(f32x4.convert_i32x4_s(sums), f32x4.splat(<f32>records)));
  }
}
