// The tuned constants of the search for regions.

/** Choosing a method for a part takes a fixed time, which a shorter part would not repay. */
export const LEAST_PART = 1 << 13;
/** If less than this share of an input lies outside its records, that is taken for a header, and gets no part. */
export const HEADER_SHARE = 0.02;

// One window.

/** Its bytes, and the longest record that it can show. The time for a window is proportional to their product. */
export const WINDOW = 512;
export const LAGS = 64;
/** The bits for each byte that the best lag must save over the average lag. With less, chance would make regions. */
export const LEAST_CONTRAST = 0.25;
/**
 * A multiple of the period may beat it by chance: by so many bits a byte, and this share of its own saving, at most. Less
 * cuts one array into regions of several periods, and more takes a field for the record.
 */
export const CHANCE = { bits: 0.6, shareOfSaving: 0.5 };
/** A model is trained on at least this many records, even if they reach past the window. */
export const FEWEST_MODELLED = 32;
/** Records that cost more bits a byte than this are mostly noise, or only the rhythm of machine code. */
export const NOISY_BITS = 7;
/** This variance is added to both of two profiles that are compared, so that flat ones are alike and not random. */
export const FLAT_VARIANCE = 0.5;

// The probes, which find where one long member of an archive gives way to the next.

/** More probes find shorter members, and take longer. Half as many make some archives a fifth larger. */
export const MOST_PROBES = 48;
export const LEAST_PROBE_SPACING = 1 << 13;
/** A change needs this many probes on one side that agree. Fewer would also cut one member where it varies. */
export const PROBES_PER_SIDE = 3;
/** Two probes agree if the cosine of their profiles is at least this. */
export const PROBE_SIMILARITY = 0.7;

// Growing regions.

/** While no records are found, windows lie twice as far apart each time, up to a sixteenth of the input, within these bounds. */
export const SEED_SPACING = { share: 1 / 16, least: 1 << 12, most: 1 << 15 };
/** A region goes on after an interruption shorter than this, such as the header of a frame. */
export const LONGEST_GAP = 1 << 12;
/**
 * A region takes an earlier pattern if the cosine of their profiles is above this, and then shares its part. The pattern
 * of the region just before needs less, since it probably goes on. Lower values give fewer parts, with more mixed in each.
 */
export const PATTERN_SIMILARITY = { earlier: 0.85, previous: 0.7 };
/** Each new region is compared with this many patterns at most. */
export const MOST_PATTERNS = 32;

// Changes in the width of a grid.

/** Rows are looked for in this many records at each end of a region. */
export const ROW_RECORDS = 1 << 15;
/** The change is located in two passes of this many windows each. */
export const ROW_STEPS = 64;

/** A window whose bytes cost less than this is padding or background. It shows no change, and so starts no needless split. */
export const BLANK_BITS = 0.5;
