/** How hard to search. */
export interface NumberSearch {
  /** About the nanoseconds that a byte takes. */
  time: number;
  /** Bytes on which record sizes and fields are judged. */
  shapeBytes: number;
  /** The longest row of an image or grid that is looked for, in records. At 0, neither rows nor frames are. */
  longestRow: number;
  /** The most values of a column on which predictors are judged, and the share of the column if that is fewer. */
  points: number;
  pointShare: number;
  /** The most samples back. A record's first two fields may always go further, where there are no rows. */
  order: number;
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
  /** Tokens on which contexts are judged. Below 2^16. */
  tokens: number;
}
