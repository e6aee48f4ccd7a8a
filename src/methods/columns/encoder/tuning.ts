// The encoder's tuned constants. Those that change with the level are in select/levels.ts.

/** Deciding what a field holds. */
export const KINDS = {
  /** The cells from which a pattern is learnt: this share of them, within bounds. More miss fewer digits, and are slower. */
  sample: { share: 1 / 64, least: 24, most: 96 },
  /** Numbers are compared with words on this share of the cells, within bounds. More judge better, and are slower. */
  stretch: { share: 1 / 8, least: 256, most: 512 },
  /** A field with at most this many distinct cells is words, and no time is spent on patterns. */
  fewWords: 12,
  /** If this share of the sample is distinct and has one pattern, it is numbers, and no time is spent on words. */
  nearlyAll: 0.94,
  /** With a greater share of distinct cells it is text, since repeats would save less than the symbols cost. */
  mostDistinct: 0.9,
  /** Each pattern adds columns to the graph. So it must match this many cells, and this share of those still unmatched. */
  fewestMatched: 10,
  leastMatched: 0.1,
  mostPatterns: 12,
  /** About what a float takes, with its decimals and its error. */
  floatBits: 26,
};

/** Coding a column of words. */
export const WORDS = {
  /** About what a byte of a new word takes on its tape. Higher turns more fields into numbers. */
  textBits: 3.5,
  /** A rarer word gets no slot, since its entry in the table of symbols would cost more than its distances. */
  fewestInSlot: 3,
  /** A key or contexts must save this share and these bits. Lower follows the sample's noise, and slows the decoder. */
  margin: 0.03,
  linkBits: 40,
  /** With more entries than this, the search takes the level's whole sample, and otherwise a quarter. */
  manyEntries: 64,
  /** Words are compared with numbers on this many symbols. */
  quickSample: 1 << 11,
};

/** Predicting a column of numbers. */
export const NUMBERS = {
  /** A term or a key must save so many bits a value, and these besides. Lower follows noise, and slows the decoder. */
  margin: 0.15,
  linkBits: 32,
  /** Terms are judged on this many values, and pairs of terms on the second. More judge better, and are slower. */
  termSample: 192,
  pairSample: 24,
  /** A column that takes fewer bits a value is not worth the time of a search; nor, below the second, of one for pairs. */
  trivialBits: 0.3,
  pairsFrom: 10,
  /** A key that is a number tells this many of its low bits apart. More remember more, and take more memory. */
  keyBits: 14,
};

/** Finding columns whose strings repeat those of another. */
export const STRINGS = {
  /** So many strings are compared, up to this length. More judge better, and are slower. */
  probes: 12,
  longestProbe: 96,
  /** A column with fewer new strings has too little to gain. */
  fewest: 32,
  /** Two columns share a tape if this share of the probes' bytes repeat. Lower mixes unlike strings for little gain. */
  leastOverlap: 0.25,
};

/** A tape this long has a source of its own, which costs a header and tables. Shorter ones of a kind share one. */
export const OWN_SOURCE = { symbols: 1 << 10, numbers: 1 << 12, stringBytes: 1 << 15 };

/** A graph with more columns has fewer parents tried for each, so that the search takes time in proportion to the input. */
export const searchedColumns = (inputLength: number): number => 256 + (inputLength >> 10);

export function sampleSize(count: number, size: { share: number; least: number; most: number }): number {
  return Math.min(count, size.most, Math.max(size.least, Math.floor(size.share * count)));
}
