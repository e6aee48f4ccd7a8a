// Decodes messages; see docs/format/history.md.
import { corrupt } from "../errors.js";
import { type Dictionary, startOf } from "./dictionary.js";
import {
  extraBits,
  IN_WINDOW,
  leastNumber,
  MAX_MESSAGE,
  REPEAT,
  RESUME,
  SLOTS,
  STATE_LOG,
  TABLE_LOG,
  TO_THE_END,
  WINDOW,
} from "./format.js";
import { CONTENT, History, REPEAT_CELLS, remember } from "./history.js";
import { MAX_LESSON, type Model, observation } from "./model.js";

/** A shorter copy is faster in a loop than through a view. */
const LONG_COPY = 48;

/** rANS with fixed accuracy, on a body that is followed by zeros without end. */
class SymbolReader {
  readonly lesson: number[] = [];
  private readonly body: Uint8Array;
  private readonly model: Model;
  private state = 1;
  /** The next `held` bits, which came from the first `taken` bytes. */
  private bits = 0;
  private held = 0;
  private taken = 0;

  constructor(body: Uint8Array, model: Model) {
    this.body = body;
    this.model = model;
    this.refill(1);
  }

  get isSpent(): boolean {
    return this.taken >= this.body.length;
  }

  private refill(x: number): void {
    const width = Math.clz32(x) - (31 - STATE_LOG);
    for (; this.held < width; this.held += 8) {
      if (this.taken < this.body.length) this.bits |= this.body[this.taken++] << this.held;
    }
    this.state = (x << width) | (this.bits & ((1 << width) - 1));
    this.bits >>= width;
    this.held -= width;
  }

  symbol(number: number): number {
    const table = this.model.table(number);
    const slot = this.state & (SLOTS - 1);
    const symbol = table.symbolAt(slot);
    this.refill((this.state >> TABLE_LOG) * table.frequency(symbol) + slot - table.start(symbol));
    if (this.lesson.length < MAX_LESSON) this.lesson.push(observation(number, symbol));
    return symbol;
  }

  /** One of 2^width equally likely values. */
  uniform(width: number): number {
    const log = TABLE_LOG - width;
    const slot = this.state & (SLOTS - 1);
    this.refill(((this.state >> TABLE_LOG) << log) + (slot & ((1 << log) - 1)));
    return slot >> log;
  }

  number(table: number): number {
    const symbol = this.symbol(table);
    const width = extraBits(symbol);
    return width === 0 ? symbol : leastNumber(symbol) + this.uniform(width);
  }
}

export class HistoryDecoder {
  private readonly history: History;
  private readonly repeats = new Int32Array(REPEAT_CELLS);
  /** The latest message. It joins the history only if another comes. */
  private latest: { size: number; lesson: number[] } | undefined;

  constructor(dictionary: Dictionary | undefined) {
    this.history = new History(dictionary && startOf(dictionary));
  }

  /** The `size` bytes of a message, lent until the next call. */
  decode(body: Uint8Array, size: number): Uint8Array {
    const { history, repeats } = this;
    if (size > MAX_MESSAGE) throw corrupt("a message is too long");
    if (this.latest) history.append(this.latest.size, this.latest.lesson);
    this.latest = undefined;
    history.reserve(size);
    history.startRepeats(repeats);
    const { bytes, start } = history;
    const end = start + size;
    const reader = new SymbolReader(body, history.model);
    for (let position = start, literals = 0; position < end; ) {
      const token = reader.symbol(history.tokenTable(position, literals, repeats[0]));
      if (token < REPEAT) {
        bytes[position++] = token;
        literals++;
        continue;
      }
      const source = this.readSource(reader, token, position);
      const coded = reader.number(history.lengthTable(token, source, position));
      const length = coded === TO_THE_END ? end - position : coded;
      if (length > end - position) throw corrupt("a match runs past the end of its message");
      this.copy(source, position, length);
      remember(repeats, 0, 0, token, position - source, source + length);
      position += length;
      literals = 0;
    }
    if (!reader.isSpent) throw corrupt("a message has bytes left over");
    this.latest = { size, lesson: reader.lesson };
    return bytes.length === size ? bytes : bytes.subarray(start, end);
  }

  private readSource(reader: SymbolReader, token: number, position: number): number {
    const { history, repeats } = this;
    if (token < RESUME) return position - repeats[2 * (token - REPEAT)];
    if (token < IN_WINDOW) return history.resume(repeats[2 * (token - RESUME) + 1], position);
    if (token === IN_WINDOW) {
      const source = position - reader.number(history.distanceTable(position));
      if (source < Math.max(0, history.start - WINDOW)) throw corrupt("a match starts before its history");
      return source;
    }
    const page = reader.symbol(history.pageTable(position));
    return CONTENT + (page << history.pageLog) + reader.uniform(history.pageLog);
  }

  private copy(source: number, position: number, length: number): void {
    const { bytes, content } = this.history;
    const origin = source < 0 ? content : bytes;
    const from = source < 0 ? source - CONTENT : source;
    if (source >= position) throw corrupt("a match has no source");
    if (from + length > origin.length) throw corrupt("a match runs past the end of the dictionary");
    if (length >= LONG_COPY && source + length <= position) {
      bytes.set(origin.subarray(from, from + length), position);
    } else {
      for (let index = 0; index < length; index++) bytes[position + index] = origin[from + index];
    }
  }
}
