/** How hard to search for the layout of numbers and for what predicts them. select/levels.ts has the values. */
export interface NumberSearch {
  /** About the nanoseconds that a byte takes. */
  time: number;
  /** No sample is more than this share of what it stands for, so that the effort follows the input's length. */
  sampleShare: number;
  /** The most bytes on which record sizes and fields are judged. */
  layoutBytes: number;
  /** The longest row of an image or grid that is looked for, in records. At 0, neither rows nor frames are. */
  longestRow: number;
  /** The most values of a column on which predictors are judged, and the share of a long column if that is fewer. */
  points: number;
  pointShare: number;
  /** How many values back in its own column a predictor may read. A record's first two fields may go further. */
  order: number;
  /** Whether those two try the many lags that sound needs even in a short input, where that takes much of the time. */
  triesSound: boolean;
  /** How many earlier fields may help to predict one, and how many of those with more than their latest step. */
  fields: number;
  closeFields: number;
  /** Whether to look further around a cell of a grid. */
  wideStencil: boolean;
  /** The share of a column's size that a term must save, to pay for the decoder's time. */
  termPrice: number;
  /** Weights may change after this many records, and are fitted to this share of them. */
  stretch: number;
  stretchShare: number;
  /** Whether to go on with records that are no more like their neighbours than like any others. */
  triesIndependent: boolean;
  /** The most tokens on which contexts are judged, which is below 2^16, and the fewest. */
  tokens: number;
  fewestTokens: number;
}

/** How many of `total` items to sample. Below `fewest`, a sample would show nothing. */
export function sampleSize(
  { sampleShare }: NumberSearch,
  total: number,
  fewest: number,
  most: number,
): number {
  return Math.min(most, Math.max(fewest, Math.floor(total * sampleShare)));
}
