// Decodes messages; see docs/format/history.md.
import { corrupt } from "../base/errors.js";
import { type Dictionary, initialStateOf } from "./dictionary.js";
import { IN_WINDOW, MAX_MESSAGE, REPEAT, RESUME, TO_THE_END, WINDOW } from "./format.js";
import { CONTENT, FIRST_TABLE, History, REPEAT_CELLS, remember } from "./history.js";
import { SymbolReader } from "./reader.js";

/** Scratch space for one message at a time. */
class TokenReader {
  readonly symbols = new SymbolReader();
  private readonly repeats = new Int32Array(REPEAT_CELLS);
  private history!: History;

  /** Fills the `size` bytes at the history's start. */
  read(body: Uint8Array, history: History, size: number): void {
    const end = history.start + size;
    this.history = history;
    this.symbols.begin(body, history.model);
    history.startRepeats(this.repeats);
    const { symbols, repeats } = this;
    const { bytes } = history;
    for (let position = history.start, table = FIRST_TABLE; position < end; ) {
      const token = symbols.symbol(table);
      if (token < REPEAT) {
        bytes[position++] = token;
        table = history.tableAfterLiteral(table, token, position, repeats[0]);
      } else {
        position = this.readMatch(token, position, end);
        table = history.tableAfterMatch(repeats[1], position);
      }
    }
    if (symbols.hasBytesLeft) throw corrupt("a message has bytes left over");
  }

  /** Returns the position after it. */
  private readMatch(token: number, position: number, end: number): number {
    const source = this.readSource(token, position);
    if (source >= position) throw corrupt("a match has no source");
    const coded = this.symbols.number(this.history.lengthTable(source, position));
    const length = coded === TO_THE_END ? end - position : coded;
    if (length > end - position) throw corrupt("a match runs past the end of its message");
    this.copy(source, position, length);
    remember(this.repeats, token, position - source, source + length);
    return position + length;
  }

  private readSource(token: number, position: number): number {
    const { history, repeats, symbols } = this;
    if (token < RESUME) return position - repeats[2 * (token - REPEAT)];
    if (token < IN_WINDOW) return history.resume(repeats[2 * (token - RESUME) + 1], position);
    if (token === IN_WINDOW) {
      const source = position - symbols.number(history.distanceTable(position));
      if (source < Math.max(0, history.start - WINDOW)) throw corrupt("a match starts before its history");
      return source;
    }
    const page = symbols.symbol(history.pageTable(position));
    return CONTENT + (page << history.pageLog) + symbols.uniform(history.pageLog);
  }

  private copy(source: number, position: number, length: number): void {
    const { view, content, contentView } = this.history;
    const origin = source < 0 ? contentView : view;
    const from = source < 0 ? source - CONTENT : source;
    if (source < 0 && from + length > content.length)
      throw corrupt("a match runs past the end of the dictionary");
    if (length < 4 || position - source < 4) {
      for (let at = 0; at < length; at++) view.setUint8(position + at, origin.getUint8(from + at));
      return;
    }
    const last = length - 4;
    for (let at = 0; at < last; at += 4) view.setInt32(position + at, origin.getInt32(from + at, true), true);
    view.setInt32(position + last, origin.getInt32(from + last, true), true);
  }
}

let reader: TokenReader | undefined;

export class HistoryDecoder {
  private readonly history: History;
  /** The latest message. It joins the history only if another comes. */
  private latest: { size: number; observations: Int32Array } | undefined;

  constructor(dictionary: Dictionary | undefined) {
    this.history = new History(dictionary && initialStateOf(dictionary));
  }

  /** The `size` bytes of a message, lent until the next call. Nothing is learnt from one that `isLast`. */
  decode(body: Uint8Array, size: number, isLast = false): Uint8Array {
    const { history } = this;
    if (size > MAX_MESSAGE) throw corrupt("a message is too long");
    if (this.latest) history.append(this.latest.size, this.latest.observations);
    this.latest = undefined;
    history.reserve(size);
    reader ??= new TokenReader();
    reader.read(body, history, size);
    if (!isLast) this.latest = { size, observations: reader.symbols.observations };
    return history.bytes.subarray(history.start, history.start + size);
  }
}
