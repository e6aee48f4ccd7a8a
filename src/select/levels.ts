// What each level spends. Options may adjust a row: see options.ts.

import type { Effort } from "../entropy/blocks/settings.js";
import type { ColumnSearch, MatchSearch, Search } from "../methods/settings.js";
import type { NumberSearch } from "../transforms/numbers/encoder/search.js";

// biome-ignore format: a table
const BLOCKS = {
  fastest:  { sample: 1 << 13, contexts: false, exhaustive: false, segment: 1 << 16, roughCounts: true,  bitsPerSlot: 1.5,  maxTableLog: 12, margin: 0.01,  pairAllowance: 0.008 },
  fast:     { sample: 1 << 13, contexts: false, exhaustive: false, segment: 1 << 14, roughCounts: false, bitsPerSlot: 0.25, maxTableLog: 12, margin: 0.01,  pairAllowance: 0.002 },
  balanced: { sample: 1 << 14, contexts: true,  exhaustive: false, segment: 1 << 13, roughCounts: false, bitsPerSlot: 0.1,  maxTableLog: 12, margin: 0.01,  pairAllowance: 0.002 },
  thorough: { sample: 1 << 16, contexts: true,  exhaustive: true,  segment: 1 << 11, roughCounts: false, bitsPerSlot: 0.01, maxTableLog: 14, margin: 0.001, pairAllowance: -0.005 },
  best:     { sample: 1 << 18, contexts: true,  exhaustive: true,  segment: 1 << 9,  roughCounts: false, bitsPerSlot: 0,    maxTableLog: 15, margin: 0,     pairAllowance: -0.005 },
} satisfies Record<string, Effort>;

// biome-ignore format: a table
export const PARSES = {
  single:  { parse: "greedy",  time: 3,   relativeSize: 1.05, shortBytes: 6, shortLog: 16, longBytes: 0, longLog: 0,  literalWeight: 0.85, tries: 1 },
  small:   { parse: "greedy",  time: 4,   relativeSize: 1.02, shortBytes: 6, shortLog: 17, longBytes: 0, longLog: 0,  literalWeight: 0.85, tries: 4 },
  large:   { parse: "greedy",  time: 6,   relativeSize: 1,    shortBytes: 6, shortLog: 18, longBytes: 0, longLog: 0,  literalWeight: 0.8,  tries: 4 },
  fine:    { parse: "greedy",  time: 5,   relativeSize: 1,    shortBytes: 4, shortLog: 16, longBytes: 0, longLog: 0,  literalWeight: 0.9,  tries: 4 },
  short:   { parse: "lazy",    time: 8,   relativeSize: 0.95, shortBytes: 4, shortLog: 16, longBytes: 9, longLog: 16, literalWeight: 1,    tries: 16 },
  lazy:    { parse: "lazy",    time: 12,  relativeSize: 0.95, shortBytes: 5, shortLog: 18, longBytes: 9, longLog: 18, literalWeight: 0.9,  tries: 16 },
  shallow: { parse: "optimal", time: 120, relativeSize: 0.86, shortBytes: 3, shortLog: 16, longBytes: 4, longLog: 18, depth: 12, longEnough: 64,  repeats: 2, passes: 1 },
  deep:    { parse: "optimal", time: 220, relativeSize: 0.85, shortBytes: 3, shortLog: 16, longBytes: 4, longLog: 18, depth: 24, longEnough: 96,  repeats: 4, passes: 2 },
  deepest: { parse: "optimal", time: 250, relativeSize: 0.84, shortBytes: 3, shortLog: 16, longBytes: 4, longLog: 18, depth: 32, longEnough: 192, repeats: 8, passes: 2 },
} satisfies Record<string, MatchSearch>;

// biome-ignore format: a table
export const FITS = {
  quick:   { time: 6,  sampleShare: 1 / 16, layoutBytes: 1 << 13, longestRow: 1 << 13, points: 2048,  pointShare: 0.015, order: 10, triesSound: true, fields: 12, closeFields: 2, wideStencil: false, termPrice: 0.004,  stretch: 1 << 13, stretchShare: 0.047, triesIndependent: false, tokens: 1 << 14, fewestTokens: 1 << 11 },
  careful: { time: 15, sampleShare: 1,      layoutBytes: 1 << 15, longestRow: 1 << 15, points: 8192,  pointShare: 0.125, order: 18, triesSound: true, fields: 16, closeFields: 3, wideStencil: true,  termPrice: 0.001,  stretch: 1 << 12, stretchShare: 0.25,  triesIndependent: false, tokens: 1 << 15, fewestTokens: 1 << 13 },
  full:    { time: 50, sampleShare: 1,      layoutBytes: 1 << 16, longestRow: 1 << 16, points: 16384, pointShare: 1,     order: 18, triesSound: true, fields: 24, closeFields: 3, wideStencil: true,  termPrice: 0.0003, stretch: 1 << 11, stretchShare: 1,     triesIndependent: true,  tokens: 61440,   fewestTokens: 1 << 13 },
} satisfies Record<string, NumberSearch>;

// biome-ignore format: a table
export const COLUMNS = {
  near:  { planPrice: 6000, parents: 8,  bytesPerParent: 1 << 14, sample: 1 << 10, quickParts: true,  selectsSymbols: false },
  far:   { planPrice: 1000, parents: 16, bytesPerParent: 1 << 9,  sample: 1 << 14, quickParts: false, selectsSymbols: false },
  mixed: { planPrice: 1000, parents: 16, bytesPerParent: 1 << 9,  sample: 1 << 14, quickParts: false, selectsSymbols: true },
} satisfies Record<string, ColumnSearch>;

const MiB = 1 << 20;

/** Levels 1 to 9, and then `ultra`. Level 9 and `ultra` have smaller error margins than level 8, so that fewer of their slow trials run. */
export function searchAt(level: number): Search {
  const { fastest, fast, balanced, thorough, best } = BLOCKS;
  const { single, small, large, fine, short, lazy, shallow, deep, deepest } = PARSES;
  const { quick, careful, full } = FITS;
  const { near, far, mixed } = COLUMNS;
  // biome-ignore format: a table
  const rows: [number, number, number, number, number, number, Effort, MatchSearch[], NumberSearch[], ColumnSearch?][] = [
    // chunk  cost  time     error trials part  blocks    matches                                numbers                 columns
    [1 * MiB, 1,    0.004,   0,    1,     1,    fastest,  [],                                    []],
    [1 * MiB, 5,    0.004,   0,    2,     0.15, fast,     [single],                              []],
    [1 * MiB, 7,    0.003,   0,    3,     0.15, fast,     [small, single],                       []],
    [4 * MiB, 10,   0.002,   0,    3,     0.03, balanced, [small],                               [quick],                near],
    [4 * MiB, 14,   0.002,   0,    3,     0.03, balanced, [large],                               [quick],                near],
    [4 * MiB, 50,   0.001,   0.03, 6,     0.02, balanced, [lazy, large],                         [quick, careful],       far],
    [4 * MiB, 600,  0.0001,  0.05, 12,    0.01, thorough, [large, shallow, lazy],                [quick, careful],       far],
    [4 * MiB, 800,  0.0001,  0.05, 12,    0.01, thorough, [large, deep, lazy],                   [quick, careful, full], far],
    [4 * MiB, 1000, 0.00005, 0.03, 16,    0.01, best,     [large, deepest, lazy],                [full, quick, careful], far],
    [4 * MiB, 2000, 0.00002, 0.02, 16,    0.01, best,     [large, deepest],                      [full, quick, careful], mixed],
  ];
  const [chunkSize, cost, timeValue, errorMargin, maxTrials, leastPart, blocks, matches, numbers, columns] =
    rows[level - 1];
  const repetitive = [short, ...matches.filter(({ parse }) => parse === "optimal")];
  return {
    chunkSize,
    cost,
    timeValue,
    errorMargin,
    maxTrials,
    leastPart,
    shortestSplit: level > DEFAULT_LEVEL ? 1 << 14 : 1 << 16,
    blocks,
    matches,
    shortMatches: blocks.contexts
      ? { repetitive, other: level > DEFAULT_LEVEL ? repetitive : [fine] }
      : undefined,
    numbers,
    columns,
    records: columns ? ["sqlite", "protobuf"] : [],
    mixing: level === ULTRA,
  };
}

export const DEFAULT_LEVEL = 5;
export const ULTRA = 10;

export interface MessageSearch {
  /** How many positions of a chain are compared. */
  depth: number;
  /** After each 2^this literals in a row, searches lie one byte further apart. */
  skipLog: number;
  /** The chains are not searched while the best match goes this far ahead. */
  longEnough: number;
}

// biome-ignore format: a table
/** How small messages are parsed, at levels 1 to 9. */
export const MESSAGE_PARSES: readonly MessageSearch[] = [
  { depth: 1,   skipLog: 2, longEnough: 8 },
  { depth: 1,   skipLog: 3, longEnough: 8 },
  { depth: 2,   skipLog: 3, longEnough: 8 },
  { depth: 3,   skipLog: 3, longEnough: 16 },
  { depth: 4,   skipLog: 3, longEnough: 16 },
  { depth: 12,  skipLog: 4, longEnough: 32 },
  { depth: 32,  skipLog: 6, longEnough: 64 },
  { depth: 64,  skipLog: 8, longEnough: 256 },
  { depth: 128, skipLog: 8, longEnough: 256 },
];
