// The earlier values that might help to predict one: in its own column, in the rows and frames before, and in the
// fields before it in its record.
import { times } from "../../../base/lists.js";
import { type Feature, LAST, type TargetColumn } from "./linear-model.js";
import { type NumberSearch, sampleSize } from "./search.js";

/** The records in a row, and in a frame of a film or a slice of a volume. Either may be 0. */
export interface Grid {
  row: number;
  frame: number;
}

export const NO_GRID: Grid = { row: 0, frame: 0 };

/** The most lags that the decoder's fastest loop takes. */
export const LONGEST_ORDER = 18;
/** Sound gains a little from each lag up to this one. */
export const SOUND_ORDER = 10;
/** A fit takes time in the square of its features, so a column gets one of each sort for this many sampled values. */
const VALUES_PER_FEATURE = 32;

/** The value `lag` back in the same column, less the last value. */
export const ownLag = (lag: number): Feature => ({ plus: { back: 0, lag }, minus: LAST });
/** The value `lag` back in an earlier field, less that field's value in the record before. */
export const otherLag = (back: number, lag: number): Feature => ({
  plus: { back, lag },
  minus: { back, lag: 1 },
});

export const range = (first: number, last: number): number[] => times(last - first + 1, (i) => first + i);

function lagsAbove(row: number, { wideStencil }: NumberSearch): number[] {
  if (row === 0) return [];
  const near = [row, row + 1, row - 1, 2 * row, row - 2];
  return wideStencil ? [...near, row + 2, 2 * row - 1, 2 * row + 1, 2 * row + 2, 2 * row - 2, 3 * row] : near;
}

function lagsInFrames({ row, frame }: Grid, frames: number): number[] {
  if (frame === 0) return [];
  const around = row === 0 ? [0, 1, -1] : [0, 1, -1, row, -row, row + 1];
  return [...around.map((lag) => frame + lag), ...range(2, frames).map((back) => back * frame)];
}

/** `frames` is how many frames back to look. */
export function candidateFeatures(
  column: TargetColumn,
  grid: Grid,
  frames: number,
  search: NumberSearch,
): Feature[] {
  const { row, frame } = grid;
  const affordable = Math.ceil(sampleSize(search, column.count, 0, Infinity) / VALUES_PER_FEATURE);
  // The first two fields may be the channels of a sound.
  const mayBeSound = column.earlier < 2;
  const longest = mayBeSound && row === 0 ? LONGEST_ORDER : search.order;
  const order = Math.min(longest, Math.max(mayBeSound && search.triesSound ? SOUND_ORDER : 2, affordable));
  const near = [...range(2, order), ...lagsAbove(row, search)].filter(
    (lag) => lag > 1 && lag <= column.count / 4,
  );
  const lags = new Set([...near, ...lagsInFrames(grid, frames)]);
  const features = [{ plus: LAST }, ...[...lags].map(ownLag)];
  for (const back of range(1, Math.min(column.earlier, search.fields, affordable))) {
    features.push(otherLag(back, 0));
    if (back > search.closeFields) continue;
    const more = row > 1 ? [2, row, row + 1] : [2, 3];
    if (row > 2 && search.wideStencil) more.push(row - 1);
    if (frame > 0) more.push(frame, frame + 1);
    features.push({ plus: { back, lag: 1 }, minus: LAST }, ...more.map((lag) => otherLag(back, lag)));
  }
  return features;
}
