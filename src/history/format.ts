// What the encoder and the decoder of messages agree on; see docs/format/history.md.
import { floorLog2 } from "../base/bits.js";

export const MAX_MESSAGE = 1 << 17;
/** How many bytes of earlier messages a match may use. */
export const WINDOW = 1 << 16;
export const MAX_CONTENT = 1 << 22;

/** The paper's r and k. */
export const TABLE_LOG = 15;
export const ACCURACY = 2;
export const SLOTS = 1 << TABLE_LOG;
export const STATE_LOG = TABLE_LOG + ACCURACY;

/** How many earlier matches are remembered. */
export const REPEATS = 2;
/** How many bytes a resumed match may pass over. */
export const MAX_SKIP = 32;

// A token below 256 is a literal. The others start a match, and say where its source is.
export const REPEAT = 256;
export const RESUME = REPEAT + REPEATS;
export const IN_WINDOW = RESUME + REPEATS;
export const IN_CONTENT = IN_WINDOW + 1;
export const TOKENS = IN_CONTENT + 1;

// Tables come in groups, one for each kind of symbol. A table's number is its group's first number plus a context.
export const GROUP_SIZE = 1 << 8;
export const AFTER_LITERAL = 0 * GROUP_SIZE;
export const AFTER_MATCH = 1 * GROUP_SIZE;
export const LENGTH = 2 * GROUP_SIZE;
export const DISTANCE = 3 * GROUP_SIZE;
export const PAGE = 4 * GROUP_SIZE;
export const TABLES = 5 * GROUP_SIZE;

/** The length that stands for the rest of the message. */
export const TO_THE_END = 0;

const PLAIN_LOG = 6;
const PLAIN_NUMBERS = 1 << PLAIN_LOG;
/** Lengths and distances are below 2^18. */
export const NUMBER_SYMBOLS = PLAIN_NUMBERS + 4 * (18 - PLAIN_LOG);
export const PAGES = 256;

/** A small number is its own symbol. Larger ones have four symbols to an octave, and extra bits. */
export function symbolOf(number: number): number {
  if (number < PLAIN_NUMBERS) return number;
  const log = floorLog2(number);
  return PLAIN_NUMBERS + 4 * (log - PLAIN_LOG) + ((number >> (log - 2)) & 3);
}

export function extraBits(symbol: number): number {
  return symbol < PLAIN_NUMBERS ? 0 : ((symbol - PLAIN_NUMBERS) >> 2) + PLAIN_LOG - 2;
}

export function leastNumber(symbol: number): number {
  return symbol < PLAIN_NUMBERS ? symbol : (4 + (symbol & 3)) << extraBits(symbol);
}
