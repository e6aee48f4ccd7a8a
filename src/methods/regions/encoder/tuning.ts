// The tuned constants of the two splits. Those for finding regions are in analysis/regions/tuning.ts.

export const BY_FIELD = {
  /**
   * A part needs this many bytes, and this share of the input. Smaller parts make a database of many tables a little
   * smaller, but choosing a method for one takes about as long as compressing 20 kB.
   */
  leastPartBytes: 1024,
  leastPartShare: 1 / 2048,
  /** The search for numbers is the slowest, so only a part with this share of the input gets it. A smaller one has byte planes. */
  leastNumbersShare: 1 / 256,
  /**
   * A field counts as fixed if its length, or the field before it, changes for at most this share of its values. Joining
   * fixed fields shortens the list and lets one predict the next, but each exception breaks the series of them all.
   */
  mostChanges: 0.05,
  /**
   * Strings of at most this mean length go to a part for each length, if there are enough for so many of the least parts.
   * They are mostly a few words, which their length nearly identifies. Longer ones would lose repeats among the lengths.
   */
  shortString: 12,
  shortStringParts: 8,
  /**
   * The numbers in a part are judged on samples this many times smaller than the level's, and predicted from at most so
   * many before them. Fields are rarely smooth signals, so that loses next to nothing, and about halves the time.
   */
  sampleDivisor: 4,
  mostOrder: 2,
  /** A part's size, kind and length in the body. */
  partBits: 40,
  /** The sum of the parts' estimates may well be this much too high. A larger margin means more trials that lose. */
  errorMargin: 0.1,
  /** The nanoseconds for each byte that following the list adds. */
  time: 3,
};

export const BY_KIND = {
  /** A region this long has a part to itself. It would gain little from others of its pattern, whose rows may differ. */
  ownPartBytes: 1 << 17,
  /**
   * At best, records come to this share of their rough cost, less so many bits a byte. They get a part if that beats their
   * repeats. A more hopeful guess spends time on parts that lose, and a less hopeful one misses some that win.
   */
  bestCase: { share: 0.68, bits: 0.25 },
  /** A part shorter than the level's `leastPart` must promise to save this many bits, times `leastPart`, over matches. */
  smallPartSaving: 0.5,
  /** What a part adds to its estimate, in its header and its tables; and what an entry of the list takes. */
  partBits: 800,
  regionBits: 24,
  /**
   * A split is expected to be this much larger than the sum of its estimates, so that their noise does not choose it. But
   * parts with a wide margin of error, such as programs, gain from tables of their own: by this share of that margin.
   */
  handicap: 1.02,
  gainPerMargin: 0.3,
  /** The nanoseconds for each byte that gathering and restoring the parts add. */
  time: 3,
};
