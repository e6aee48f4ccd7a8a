// Chooses a message's literals and matches: the cheapest path that it finds under the history's tables.
//
// A node is a position in the message, with the cheapest known way to reach it. Only matches of full length are
// tried, and a node is passed over if a later one is cheaper, so the work follows the tokens and not the bytes.
import { Chains, HASHED_BYTES, hashAt, viewOf } from "./chains.js";
import {
  extraBits,
  IN_CONTENT,
  IN_WINDOW,
  MAX_MESSAGE,
  REPEAT,
  REPEATS,
  RESUME,
  SLOTS,
  symbolOf,
  TABLE_LOG,
  TO_THE_END,
  WINDOW,
} from "./format.js";
import { CONTENT, type History, REPEAT_CELLS, remember } from "./history.js";
import { P } from "./tune.js";

export interface Effort {
  /** How many positions of a chain are compared. */
  depth: number;
  /** How many bits dearer than the furthest node a node may be, and yet be searched. */
  slack: number;
}

/** Bytes in which to find matches. */
export interface Indexed {
  view: DataView;
  chains: Chains;
}

/** Prices are in this many parts of a bit. */
const BIT = 64;
const UNREACHED = 2 ** 30 - 1;
/** A match of this length is taken without a look at what starts inside it, which keeps the time linear. */
const LONG_ENOUGH = 256;

/** Scratch space for one message at a time. Pages that no message has reached cost nothing. */
export class Parser {
  // For each node: the token that ends there, the node at which that starts, and what follows from it.
  readonly tokens = new Uint16Array(MAX_MESSAGE + 1);
  readonly origins = new Int32Array(MAX_MESSAGE + 1);
  readonly sources = new Int32Array(MAX_MESSAGE + 1);
  /** The table of the token that starts at a node. */
  readonly tables = new Uint16Array(MAX_MESSAGE + 1);
  private readonly prices = new Int32Array(MAX_MESSAGE + 1);
  private readonly literals = new Int32Array(MAX_MESSAGE + 1);
  private readonly repeats = new Int32Array((MAX_MESSAGE + 1) * REPEAT_CELLS);
  private readonly ownChains = new Chains(MAX_MESSAGE, 15, "narrow");
  private readonly priceOfFrequency = new Uint16Array(SLOTS + 1);

  private history!: History;
  private view!: DataView;
  private size = 0;
  private furthest = 0;
  /** The longest match so far at the node being searched. */
  private longest = 0;

  constructor() {
    for (let f = 1; f <= SLOTS; f++) this.priceOfFrequency[f] = Math.round(BIT * (TABLE_LOG - Math.log2(f)));
  }

  /** Parses the `size` bytes at the history's start. The path leads back from node `size`. */
  parse(
    history: History,
    size: number,
    earlier: Indexed | undefined,
    content: Indexed | undefined,
    effort: Effort,
  ): void {
    const { prices, ownChains } = this;
    const { start } = history;
    const view = earlier?.view ?? viewOf(history.bytes);
    this.history = history;
    this.view = view;
    this.size = size;
    this.furthest = 0;
    prices.fill(UNREACHED, 1, size + 1);
    ownChains.clear(size);
    history.startRepeats(this.repeats);
    const depth = P.depth || effort.depth;
    for (let node = 0; node < size; node++) {
      const price = prices[node];
      const hashed = node + HASHED_BYTES <= size;
      if (
        price === UNREACHED ||
        (node < this.furthest &&
          (price >= prices[this.furthest] + P.slack * BIT - P.e * (this.furthest - node) ||
            this.furthest - node > LONG_ENOUGH))
      ) {
        prices[node] = UNREACHED;
        if (hashed && P.d === 0) ownChains.insert(node, hashAt(view, start + node));
        continue;
      }
      this.enter(node);
      const byte = history.bytes[start + node];
      this.reach(node, 1, price + this.price(this.tables[node], byte), byte, 0);
      this.tryRepeats(node, content);
      if (!hashed) continue;
      const hash = hashAt(view, start + node);
      this.search(node, hash, ownChains, view, start, start, depth);
      if (earlier) this.search(node, hash, earlier.chains, view, 0, 0, depth);
      if (content) this.search(node, hash, content.chains, content.view, 0, CONTENT, depth);
      ownChains.insert(node, hash);
    }
  }

  /** Works out the state at a node from the token that reached it. */
  private enter(node: number): void {
    const { repeats, literals, history } = this;
    const position = history.start + node;
    const to = node * REPEAT_CELLS;
    if (node > 0) {
      const origin = this.origins[node];
      const token = this.tokens[node];
      const from = origin * REPEAT_CELLS;
      literals[node] = token < REPEAT ? literals[origin] + 1 : 0;
      if (token < REPEAT)
        for (let cell = 0; cell < REPEAT_CELLS; cell++) repeats[to + cell] = repeats[from + cell];
      else {
        const sourceEnd = this.sources[node] + node - origin;
        remember(repeats, from, to, token, position - sourceEnd, sourceEnd);
      }
    }
    this.tables[node] = history.tokenTable(position, literals[node], repeats[to]);
  }

  private price(table: number, symbol: number): number {
    return this.priceOfFrequency[this.history.model.table(table).frequency(symbol)];
  }

  private priceOfNumber(table: number, number: number): number {
    const symbol = symbolOf(number);
    return this.price(table, symbol) + BIT * extraBits(symbol);
  }

  private reach(origin: number, length: number, price: number, token: number, source: number): void {
    const node = origin + length;
    if (price >= this.prices[node]) return;
    this.prices[node] = price;
    this.origins[node] = origin;
    this.tokens[node] = token;
    this.sources[node] = source;
    if (node > this.furthest) this.furthest = node;
  }

  private offer(node: number, token: number, source: number, length: number): void {
    const { history } = this;
    const position = history.start + node;
    let price = this.prices[node] + this.price(this.tables[node], token);
    if (token === IN_WINDOW) price += this.priceOfNumber(history.distanceTable(position), position - source);
    else if (token === IN_CONTENT) {
      price +=
        this.price(history.pageTable(position), (source - CONTENT) >> history.pageLog) +
        BIT * history.pageLog;
    }
    if (price >= this.prices[node + length]) return;
    const coded = node + length === this.size ? TO_THE_END : length;
    price += this.priceOfNumber(history.lengthTable(token, source, position), coded);
    this.reach(node, length, price, token, source);
  }

  /** How many bytes at `from` in `origin` equal those at a node. */
  private measure(node: number, origin: DataView, from: number, available: number): number {
    const { view } = this;
    const position = this.history.start + node;
    const most = Math.min(this.size - node, available - from);
    let length = 0;
    while (
      length + 4 <= most &&
      origin.getInt32(from + length, true) === view.getInt32(position + length, true)
    )
      length += 4;
    while (length < most && origin.getUint8(from + length) === view.getUint8(position + length)) length++;
    return length;
  }

  private tryRepeats(node: number, content: Indexed | undefined): void {
    const { history, repeats } = this;
    const position = history.start + node;
    const byte = history.bytes[position];
    this.longest = HASHED_BYTES - 1;
    for (let token = REPEAT; token < IN_WINDOW; token++) {
      const cell = node * REPEAT_CELLS + 2 * ((token - REPEAT) % REPEATS);
      const source = token < RESUME ? position - repeats[cell] : history.resume(repeats[cell + 1], position);
      if (source >= position || history.byteAt(source, position) !== byte) continue;
      let length = 0;
      if (source >= 0) length = this.measure(node, this.view, source, history.bytes.length);
      else if (content) length = this.measure(node, content.view, source - CONTENT, history.content.length);
      if (length < P.min) continue;
      this.offer(node, token, source, length);
      if (length > this.longest) this.longest = length;
    }
  }

  /** Offers each match on a chain that is longer than those before. Position p of it is `origin`'s byte `shift` + p. */
  private search(
    node: number,
    hash: number,
    chains: Chains,
    origin: DataView,
    shift: number,
    base: number,
    depth: number,
  ): void {
    const { history, view, prices } = this;
    const position = history.start + node;
    const token = base < 0 ? IN_CONTENT : IN_WINDOW;
    const available = base < 0 ? history.content.length : history.bytes.length;
    const first = base < 0 ? 0 : Math.max(0, history.start - WINDOW);
    for (let at = chains.first(hash), left = depth; at >= 0 && left > 0; at = chains.next(at), left--) {
      const from = at + shift;
      const { longest } = this;
      if (from < first || node + longest >= this.size) return;
      if (from + longest >= available) continue;
      if (origin.getInt32(from + longest - 3, true) !== view.getInt32(position + longest - 3, true)) continue;
      const length = this.measure(node, origin, from, available);
      if (length <= longest) continue;
      this.longest = length;
      this.offer(node, token, base + at, length);
      // The match may have begun at an earlier node, whose own search did not go so deep.
      const most = Math.min(node, from - first, LONG_ENOUGH);
      for (
        let back = 1;
        back <= most && origin.getUint8(from - back) === view.getUint8(position - back);
        back++
      ) {
        if (prices[node - back] !== UNREACHED)
          this.offer(node - back, token, base + at - back, length + back);
      }
    }
  }
}
