// Chooses a message's literals and matches, by their prices under the history's tables.
//
// After each match it steps over literals and searches at each, until those literals cost more than the best match
// found so far. So a cheap match is taken at once, and an expensive one only after a look further ahead.

import { floorLog2 } from "../../base/bits.js";
import type { MessageSearch } from "../../select/levels.js";
import {
  IN_CONTENT,
  IN_WINDOW,
  MAX_MESSAGE,
  REPEAT,
  REPEATS,
  RESUME,
  TABLE_LOG,
  TO_THE_END,
  WINDOW,
} from "../format.js";
import { CONTENT, FIRST_TABLE, type History, isDigit, REPEAT_CELLS, remember } from "../history.js";
import type { Table } from "../tables.js";
import { Chains, HASHED_BYTES, hashAt } from "./chains.js";
import type { SymbolWriter } from "./writer.js";

/** Prices are in this many parts of a bit. */
const BIT = 16;
const NO_PRICE = 2 ** 30 - 1;
/** Of two matches, the one that ends later is worth this much more for each byte. */
const BYTE_PRICE = 3 * BIT;
/** What a length and a page are taken to cost. Their true prices are slower to find, and choose no better. */
const LENGTH_BITS = 6;
const PAGE_BITS = 7;
/** A match this long is taken at once, which keeps the time linear. */
const SURE_LENGTH = 256;
/** In a long run of literals, searches lie up to this far apart. More is faster on noise, and misses more matches. */
const MAX_STEP = 16;

/** The price of a symbol, with straight lines for the logarithm between powers of two. */
function priceOf(frequency: number): number {
  const log = floorLog2(frequency);
  return BIT * (TABLE_LOG + 1 - log) - ((BIT * frequency) >> log);
}

/** Scratch space for one message at a time. */
export class Parser {
  private readonly repeats = new Int32Array(REPEAT_CELLS);
  /** The positions of the message that have been searched, counted from its start. */
  private readonly own = new Chains(MAX_MESSAGE, 14, 16);
  // For each position from the anchor on: the table of its token, and the price of the literals before it.
  private readonly tableAt = new Uint16Array(MAX_MESSAGE + 1);
  private readonly priceAt = new Int32Array(MAX_MESSAGE + 1);

  private history!: History;
  private tables!: Table[];
  private view!: DataView;
  private effort!: MessageSearch;
  private end = 0;
  /** The end of the last match that was written. */
  private anchor = 0;

  // The best match since the anchor. Its price includes the literals before it; if there is none, `to` is 0.
  private price = 0;
  private token = 0;
  private source = 0;
  private from = 0;
  private to = 0;

  /** Writes the `size` bytes at the history's start. */
  parse(
    history: History,
    size: number,
    earlier: Chains | undefined,
    content: Chains,
    effort: MessageSearch,
    writer: SymbolWriter,
  ): void {
    this.history = history;
    this.tables = history.model.tables;
    this.view = history.view;
    this.effort = effort;
    this.anchor = history.start;
    this.end = history.start + size;
    this.tableAt[0] = FIRST_TABLE;
    this.own.clear(size);
    history.startRepeats(this.repeats);
    while (this.anchor < this.end) {
      this.findMatch(earlier, content);
      this.write(writer);
    }
  }

  private findMatch(earlier: Chains | undefined, content: Chains): void {
    const { history, tables, tableAt, priceAt, anchor, end, view, own } = this;
    const { bytes, start } = history;
    const { skipLog, longEnough } = this.effort;
    const distance = this.repeats[0];
    this.price = NO_PRICE;
    this.to = 0;
    for (let position = anchor, next = anchor, price = 0, table = tableAt[0]; price < this.price; ) {
      if (position === this.to) {
        this.price = NO_PRICE;
        this.to = 0;
      }
      if (position === end) return;
      tableAt[position - anchor] = table;
      priceAt[position - anchor] = price;
      if (position >= next && position + HASHED_BYTES <= end) {
        this.tryRepeats(position);
        const hash = hashAt(view, position);
        if (this.to - position < longEnough) {
          if (earlier) this.search(position, earlier, earlier.first(hash), 0);
          const inOwn = own.first(hash);
          if (inOwn >= 0) this.search(position, own, inOwn, start);
          const inContent = content.first(hash);
          if (inContent >= 0) this.search(position, content, inContent, CONTENT);
        }
        own.insert(position - start, hash);
        if (this.to > 0 && this.to - this.from >= SURE_LENGTH) return;
        next = position + Math.min(1 + ((position - anchor) >> skipLog), MAX_STEP);
      }
      const literal = bytes[position++];
      price += priceOf(tables[table].frequency(literal));
      table = history.tableAfterLiteral(table, literal, position, distance);
    }
  }

  private tryRepeats(position: number): void {
    const { history, repeats } = this;
    // A match resumes after the same byte as the last literal. A separator marks that place well, and a digit does not.
    const resumes = position > history.start && !isDigit(history.bytes[position - 1]);
    for (let index = 0; index < REPEATS; index++) {
      const source = position - repeats[2 * index];
      if (this.agrees(source, position)) this.offer(REPEAT + index, position, source);
      if (!resumes) continue;
      const resumed = history.resume(repeats[2 * index + 1], position);
      if (resumed !== source && resumed !== position && this.agrees(resumed, position)) {
        this.offer(RESUME + index, position, resumed);
      }
    }
  }

  /** Whether the four bytes at a source are those at `position`. */
  private agrees(source: number, position: number): boolean {
    const { view, content, contentView } = this.history;
    const word = view.getInt32(position, true);
    if (source >= 0) return view.getInt32(source, true) === word;
    return source - CONTENT + 4 <= content.length && contentView.getInt32(source - CONTENT, true) === word;
  }

  /** Offers the matches on a chain that go further than the best. Its positions count from the source `base`. */
  private search(position: number, chains: Chains, head: number, base: number): void {
    const first = base < 0 ? CONTENT : this.history.start - WINDOW;
    for (let link = head, left = this.effort.depth; link >= 0 && left > 0; link = chains.next(link), left--) {
      const source = base + link;
      const ahead = Math.max(0, this.to - position - 3);
      if (source < first || position + ahead + 4 > this.end) return;
      if (this.agrees(source + ahead, position + ahead))
        this.offer(base < 0 ? IN_CONTENT : IN_WINDOW, position, source);
    }
  }

  /** Extends a match both ways, and keeps it if it is the best. */
  private offer(token: number, position: number, source: number): void {
    const { view, history, tables, anchor } = this;
    const inContent = source < 0;
    const origin = inContent ? history.contentView : view;
    const shift = (inContent ? source - CONTENT : source) - position;
    const end = inContent ? Math.min(this.end, history.content.length - shift) : this.end;
    let to = position;
    for (; to + 4 <= end; to += 4) {
      if (origin.getInt32(to + shift, true) !== view.getInt32(to, true)) break;
    }
    while (to < end && origin.getUint8(to + shift) === view.getUint8(to)) to++;
    if (to - position < HASHED_BYTES) return;
    let from = position;
    if (token < RESUME || token >= IN_WINDOW) {
      const first = Math.max(anchor, (inContent ? 0 : Math.max(0, history.start - WINDOW)) - shift);
      while (from > first && origin.getUint8(from - 1 + shift) === view.getUint8(from - 1)) from--;
    }
    let bits = LENGTH_BITS;
    if (token === IN_WINDOW) bits += floorLog2(-shift) + 1;
    if (token === IN_CONTENT) bits += history.pageLog + PAGE_BITS;
    const price =
      this.priceAt[from - anchor] +
      priceOf(tables[this.tableAt[from - anchor]].frequency(token)) +
      BIT * bits;
    if (price + BYTE_PRICE * (this.to - to) >= this.price) return;
    this.price = price;
    this.token = token;
    this.source = source + from - position;
    this.from = from;
    this.to = to;
  }

  /** Writes the best match and the literals before it, or else the literals that end the message. */
  private write(writer: SymbolWriter): void {
    const { history, tableAt, anchor, token, source, to, end } = this;
    const from = to === 0 ? end : this.from;
    for (let at = anchor; at < from; at++) writer.symbol(tableAt[at - anchor], history.bytes[at]);
    this.anchor = to === 0 ? end : to;
    if (to === 0) return;
    writer.symbol(tableAt[from - anchor], token);
    if (token === IN_WINDOW) writer.number(history.distanceTable(from), from - source);
    if (token === IN_CONTENT) {
      writer.symbol(history.pageTable(from), (source - CONTENT) >> history.pageLog);
      writer.uniform(source & ((1 << history.pageLog) - 1), history.pageLog);
    }
    writer.number(history.lengthTable(source, from), to === end ? TO_THE_END : to - from);
    remember(this.repeats, token, from - source, source + to - from);
    tableAt[0] = history.tableAfterMatch(source + to - from, to);
  }
}
