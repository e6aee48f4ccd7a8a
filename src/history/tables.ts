// The tables of a history, and how they learn; see "Tables" in docs/format/history.md.
import {
  extraBits,
  GROUP_SIZE,
  NUMBER_SYMBOLS,
  PAGES,
  REPEAT,
  SLOTS,
  TABLE_LOG,
  TABLES,
  TOKENS,
} from "./format.js";

/** The tables learn from this many of a message's symbols, the first ones. */
export const MAX_OBSERVATIONS = 1 << 13;
/** What one symbol adds to its count. */
export const INCREMENT = 4;
/** A table's frequencies are made again once more than 1 in this many of its counts are new. */
const STALE = 16;
/** Counts that sum to more are halved. With one more message's on top, a count stays within 16 bits. */
const MAX_TOTAL = 1 << 13;
const SYMBOL_BITS = 9;
const INDEX_SHIFT = TABLE_LOG - 6;
/** A table's cells start with an index that speeds up decoding: for every 512th slot, the symbol that owns it. */
const STARTS = SLOTS >> INDEX_SHIFT;

/** A symbol and the number of its table, in one integer. */
export const observation = (table: number, symbol: number): number => (table << SYMBOL_BITS) | symbol;
export const tableIn = (observed: number): number => observed >> SYMBOL_BITS;
export const symbolIn = (observed: number): number => observed & ((1 << SYMBOL_BITS) - 1);

/** Counts of symbols, and the frequencies last made from them. */
export class Table {
  /** Its number in a TableSet, or -1 for a predefined table. */
  readonly number: number;
  readonly symbols: number;
  /** The index, each symbol's start, the number of slots, and the counts. They share an array, since tables are many. */
  private readonly cells: Uint16Array;
  private readonly counts: number;
  private total = 0;
  /** How much of the total came after the frequencies were made. */
  private unused = 0;

  constructor(number: number, symbols: number) {
    this.number = number;
    this.symbols = symbols;
    this.counts = STARTS + symbols + 1;
    this.cells = new Uint16Array(this.counts + symbols);
  }

  start(symbol: number): number {
    return this.cells[STARTS + symbol];
  }

  frequency(symbol: number): number {
    return this.cells[STARTS + symbol + 1] - this.cells[STARTS + symbol];
  }

  symbolAt(slot: number): number {
    const { cells } = this;
    let symbol = cells[slot >> INDEX_SHIFT];
    while (cells[STARTS + symbol + 1] <= slot) symbol++;
    return symbol;
  }

  copy(): Table {
    const copy = new Table(this.number, this.symbols);
    copy.cells.set(this.cells);
    copy.total = this.total;
    return copy;
  }

  add(symbol: number, count: number): void {
    this.cells[this.counts + symbol] += count;
    this.total += count;
    this.unused += count;
  }

  get isStale(): boolean {
    return this.unused * STALE > this.total;
  }

  /**
   * Blends the counts with the frequencies of `parent`, which weigh more the more kinds of symbol were seen. The
   * products are below 2^48, and so exact.
   */
  build(parent?: Table): this {
    const { cells, counts, symbols } = this;
    let kinds = 0;
    for (let symbol = 0; symbol < symbols; symbol++) kinds += -cells[counts + symbol] >>> 31;
    const parentWeight = parent ? 4 + 6 * kinds : 0;
    const whole = (this.total + parentWeight) * SLOTS;
    for (let symbol = 0, counted = 0, indexed = 0; symbol < symbols; symbol++) {
      counted += cells[counts + symbol];
      const share = counted * SLOTS + (parent ? parentWeight * parent.start(symbol + 1) : 0);
      const end = symbol + 1 + Math.floor((share * (SLOTS - symbols)) / whole);
      cells[STARTS + symbol + 1] = end;
      while (indexed << INDEX_SHIFT < end) cells[indexed++] = symbol;
    }
    this.unused = 0;
    return this;
  }

  /** Halves large counts, so that later symbols weigh more than those so far. */
  forget(): void {
    const { cells } = this;
    while (this.total > MAX_TOTAL) {
      this.total = 0;
      for (let at = this.counts; at < cells.length; at++) {
        cells[at] >>= 1;
        this.total += cells[at];
      }
    }
  }
}

function predefine(symbols: number, weight: (symbol: number) => number): Table {
  const table = new Table(-1, symbols);
  for (let symbol = 0; symbol < symbols; symbol++) table.add(symbol, weight(symbol));
  return table.build();
}

/** A guess at text: matches, then digits, punctuation and small letters, then capitals. */
function tokenWeight(token: number): number {
  if (token >= REPEAT) return 64;
  if (token < 32 || token > 126) return token === 9 || token === 10 ? 16 : 1;
  return token < 59 || token > 96 ? 32 : 12;
}

function predefinedTables(): Table[] {
  const tokens = predefine(TOKENS, tokenWeight);
  const lengths = predefine(NUMBER_SYMBOLS, (symbol) => 1 + Math.floor(256 / (symbol + 4)));
  const distances = predefine(NUMBER_SYMBOLS, (symbol) => (extraBits(symbol) > 0 ? 8 : 1));
  return [tokens, tokens, lengths, distances, predefine(PAGES, () => 1)];
}

let blank: TableSet | undefined;

/** A table for each context. Table 0 of a group counts all the group's symbols, and serves any context not yet seen. */
export class TableSet {
  /** By number. */
  readonly tables: Table[];
  private readonly predefined: Table[];
  /** Tables that other sets use too, and that must be copied before they change. */
  private readonly inherited: Table[];

  private constructor(predefined: Table[], inherited: Table[]) {
    this.predefined = predefined;
    this.inherited = inherited;
    this.tables = inherited.slice();
  }

  /** The set that has seen nothing. It is shared, so only a fork of it may learn. */
  static blank(): TableSet {
    if (!blank) {
      const predefined = predefinedTables();
      blank = new TableSet(
        predefined,
        predefined.flatMap((table) => new Array<Table>(GROUP_SIZE).fill(table)),
      );
    }
    return blank;
  }

  fork(): TableSet {
    return new TableSet(this.predefined, this.tables);
  }

  /** The table of this number, copied first if it is shared, so that it may be changed. */
  own(number: number): Table {
    const { tables } = this;
    const old = tables[number];
    if (old.number === number && old !== this.inherited[number]) return old;
    const table = old.number === number ? old.copy() : new Table(number, old.symbols);
    tables[number] = table;
    if (number % GROUP_SIZE === 0) {
      for (let at = number; at < number + GROUP_SIZE; at++) if (tables[at] === old) tables[at] = table;
    }
    return table;
  }

  build(number: number): void {
    const group = number & -GROUP_SIZE;
    this.tables[number]
      .build(number === group ? this.predefined[group / GROUP_SIZE] : this.tables[group])
      .forget();
  }

  /** Learns from the observations of one message. */
  learn(observations: Int32Array): void {
    const { tables } = this;
    for (const observed of observations) {
      this.own(tableIn(observed) & -GROUP_SIZE).add(symbolIn(observed), INCREMENT);
      this.own(tableIn(observed)).add(symbolIn(observed), INCREMENT);
    }
    for (let group = 0; group < TABLES; group += GROUP_SIZE) if (tables[group].isStale) this.build(group);
    for (const observed of observations) if (tables[tableIn(observed)].isStale) this.build(tableIn(observed));
  }
}
