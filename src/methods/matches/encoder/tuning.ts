// The tuned constants of this encoder. Those that a level changes are in select/levels.ts, and those of a kernel's
// inner loop are at the top of its file.

/** An input this short has too few symbols for contexts to gain much, so it gets a finer parse instead. */
export const SHORT_INPUT = 1 << 17;
/** If matches cover this share of it, that parse is lazy. It takes twice as long, and saves logs about 5% but prose only 1%. */
export const REPETITIVE_SHARE = 0.6;
/** A stream this short is not tried with contexts, which take time and would seldom pay for their tables. */
export const SHORT_STREAM = 1 << 11;

/** The shortest match that a fast parse takes in ordinary data. Shorter ones seldom pay, even at a repeat offset. */
export const SHORTEST_FAST_MATCH = 3;
/** Replaces a level's `literalWeight` in a small alphabet, where a higher one takes matches that are only chance. */
export const SMALL_ALPHABET_LITERAL_WEIGHT = 0.7;

/** The optimal parse updates its prices after each segment. Shorter ones follow the data better, and cut more matches. */
export const SEGMENT = 1 << 14;
/** It starts with no statistics, so its first segments are shorter, and each is parsed this many times. */
export const FIRST_SEGMENT = 1 << 11;
export const FIRST_PASSES = 3;

/** Each top bit in a distance's code doubles the codes, and needs this many sequences to pay for the larger tables. */
export const SEQUENCES_FOR_TOP_BITS = [1 << 11, 1 << 13, 1 << 15];

/** A more hopeful estimate wastes more trials, and misses fewer wins. */
export const ESTIMATES = {
  /** A parse finds longer matches than the sample does, and pays about this share of the sample's bits for them. */
  ofSampledMatches: 0.75,
  /** Where matches cover everything, a parse may beat its estimate by this share, and then by this many bits a byte. */
  errorShare: 0.25,
  errorBitsPerByte: 0.1,
  /** A deeper parse improves only on matches. Those take at most this many bits for each that the first parse saved. */
  improvablePerSavedBit: 4,
  /** Any two parses may differ by this share of what they save, which matters for an input that compresses very well. */
  chancePerSavedBit: 0.0025,
  /** In records, much depends on which distances a parse happens to repeat, so a simpler one may win by this share. */
  chanceShareInRecords: 0.25,
};
