// Following records from a seed, for as long as a model of them fits.
//
// A model judges each byte by its difference from the byte a record before, in classes of magnitude. For each place
// in a record it has CLASSES scores as i8, in quarters of a bit: what the byte saves over 8 bits, less half of what
// the seed's bytes saved. Places are counted by address, so a model holds wherever it is applied.
import { log2 } from "../../base/assembly/vectors";

const CLASSES = 16;
/** What each class counts for before it is seen. */
const PRIOR: f32 = 0.1;
/** An extension ends once its score has fallen this far below its best. */
const DROP = 4 * 160;
/** Ahead of a long region, only runs of this many bytes are looked at. */
const RUN = 64;
const LONGEST_LEAP = 1 << 13;

function classAt(at: i32, period: i32): i32 {
  return 32 - clz(abs(<i32>(<i8>(load<u8>(at) - load<u8>(at - period)))));
}

/**
 * Trains on `records` records from `from`, which follow one more. Writes the bits that each place saves to `profile`,
 * as f32, and returns their mean. `counts` is room for CLASSES u16 for each place.
 */
export function trainModel(from: i32, records: i32, period: i32, counts: i32, model: i32, profile: i32): f32 {
  memory.fill(counts, 0, 2 * CLASSES * period);
  for (let at = from, place = from % period; at < from + records * period; at++) {
    const counter = counts + 2 * (CLASSES * place + inline.always(classAt(at, period)));
    store<u16>(counter, load<u16>(counter) + 1);
    place = select(0, place + 1, place + 1 === period);
  }
  let mean: f32 = 0;
  // The scores need the mean, and so a second pass.
  for (let pass = 0; pass < 2; pass++) {
    const half = mean / 2;
    mean = 0;
    for (let place = 0; place < period; place++) {
      let saved: f32 = 0;
      for (let magnitude = 0; magnitude <= 8; magnitude++) {
        const count = <f32>load<u16>(counts + 2 * (CLASSES * place + magnitude));
        const saving: f32 = 8 - <f32>magnitude + log2((count + PRIOR) / (<f32>records + 9 * PRIOR));
        store<i8>(model + CLASSES * place + magnitude, <i32>nearest<f32>((saving - half) * 4));
        saved += (count * saving) / <f32>records;
      }
      store<f32>(profile + 4 * place, saved);
      mean += saved / <f32>period;
    }
  }
  return mean;
}

/** The score of the latest walk, and whether that was ended by a drop. */
let total = 0;
let dropped = false;

/** Goes a byte at a time from `from` towards `to`. Returns the edge at which the score was best. */
function walk(from: i32, to: i32, period: i32, model: i32): i32 {
  const step = to < from ? -1 : 1;
  const behind = step >> 1;
  let best = from;
  let top = 0;
  let sum = 0;
  let place = (from + behind) % period;
  for (let at = from; at !== to && sum > top - DROP; ) {
    sum += load<i8>(model + CLASSES * place + inline.always(classAt(at + behind, period)));
    at += step;
    best = select(at, best, sum >= top);
    top = max(top, sum);
    place += step;
    place = select(place - step * period, place, <u32>place >= <u32>period);
  }
  total = sum;
  dropped = sum <= top - DROP;
  return best;
}

/** Where the records that go on at `from` start, no earlier than `floor`. */
export function extendBack(from: i32, floor: i32, period: i32, model: i32): i32 {
  return walk(from, floor + period, period, model) - period;
}

/** Where they end. The longer they have lasted, the further it leaps; after a run that does not fit, less far. */
export function extendForward(from: i32, end: i32, period: i32, model: i32): i32 {
  let sure = from;
  let leap = RUN;
  while (true) {
    const next = min(sure + leap, end);
    walk(next, min(next + RUN, end), period, model);
    if (total > 0) {
      sure = next;
      leap = min(2 * leap, RUN + min((sure - from) >> 3, LONGEST_LEAP));
    } else if (leap > 2 * RUN) {
      leap >>= 2;
    } else {
      const stop = min(next + 8 * RUN, end);
      const best = walk(sure, stop, period, model);
      if (dropped || best <= sure || stop === end) return best;
      sure = best;
    }
  }
}
