// What a method's encoder is told: the user's options, and how hard to search. select/levels.ts has the values.
import type { Hints } from "../analysis/index.js";
import type { RecordFormat } from "../analysis/records/index.js";
import type { BlockSettings, Effort } from "../entropy/blocks/settings.js";
import type { Coder } from "../entropy/codecs/index.js";
import type { NumberSearch } from "../transforms/numbers/encoder/search.js";

export const models = ["auto", "order0", "order1", "adaptive", "matches", "numbers", "columns"] as const;
export type ModelName = (typeof models)[number];

export interface MethodSettings extends BlockSettings {
  coder: Coder;
  /** The user's k, if any. */
  accuracy: number | undefined;
  search: Search;
  /** A method that is named here must not decline. */
  model: ModelName;
  /** The methods that may be selected; undefined is all of them. */
  methods: string[] | undefined;
  /** The method for an input that those can only store. */
  fallback: ModelName | undefined;
  /** What the user says of the input. */
  hints: Hints;
  /** How deep the input lies among parts. */
  depth: number;
  /** Left to the encoder when undefined. */
  delta: boolean | undefined;
}

export interface Search {
  /** The most bytes in a chunk. */
  chunkSize: number;
  /** Roughly the nanoseconds that a byte of prose takes, for deciding on threads. */
  cost: number;
  /** The share of the size that one nanosecond a byte is worth. At 0.002, a plan that is 5 ns slower must be 1% smaller. */
  timeValue: number;
  /** A candidate still gets a trial if it seems to lose by up to this share, on top of its own margin. */
  errorMargin: number;
  /** How many candidates may be encoded in full for one input. */
  maxTrials: number;
  /** The least share of an input that the splitter makes a part of. */
  leastPart: number;
  /** A shorter input is not searched for regions of different kinds, which takes as long as compressing 10 kB. */
  shortestSplit: number;
  blocks: Effort;
  /** Each method's searches. A later one follows only if the result of the one before leaves it a chance. */
  matches: MatchSearch[];
  /** In place of `matches` for a short input, where shorter matches pay: one that is mostly repeats, and any other. */
  shortMatches: { repetitive: MatchSearch[]; other: MatchSearch[] } | undefined;
  numbers: NumberSearch[];
  columns: ColumnSearch | undefined;
  /** The binary formats whose records are split by field, in the order in which they are looked for. */
  records: RecordFormat[];
  mixing: boolean;
}

interface Parse {
  /** About the nanoseconds that a byte takes, and the size as a share of the default parse's. */
  time: number;
  relativeSize: number;
  /** The lengths of the strings in the two hash tables, for ordinary data. A small alphabet gets longer ones. */
  shortBytes: number;
  longBytes: number;
  /** The logs of those tables' entries in a large chunk; 0 for no second table. */
  shortLog: number;
  longLog: number;
}

export interface FastParse extends Parse {
  /** A lazy one has the second table, and looks in more places for a better match. */
  parse: "greedy" | "lazy";
  /** Literals are priced at this share of their entropy. Less refuses more weak matches, which may hide good ones. */
  literalWeight: number;
  /** The most other matches that each is compared with. */
  tries: number;
}

export interface OptimalParse extends Parse {
  parse: "optimal";
  /** The most steps down the search tree at each position. */
  depth: number;
  /** A match this long is taken without a look at others. */
  longEnough: number;
  /** Repeat offsets tried at each position. */
  repeats: number;
  /** How often each segment is parsed, each time at the prices that the last gave. */
  passes: number;
}

export type MatchSearch = FastParse | OptimalParse;

/** How hard to search. */
export interface ColumnSearch {
  /** A plan takes a millisecond however short the text. It is made only if the length times the expected gain passes this. */
  planPrice: number;
  /** How many fields before a column may predict it. */
  parents: number;
  /** A short text tries one of them for each so many bytes, which keeps the search in proportion to the coding. */
  bytesPerParent: number;
  /** The most cells on which words are judged; numbers take a quarter of that. */
  sample: number;
  /** Whether its parts go without the searches that gain least: about 1.5% of the size, for a tenth of the time. */
  quickParts: boolean;
  /** Whether symbols go back to the selector, and not to the block layer. */
  selectsSymbols: boolean;
}
