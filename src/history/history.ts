// What came before a message: the dictionary's content, the earlier messages, and the tables learnt from them.
//
// The source of a match is one number. One of 0 or more is an index into `bytes`, and CONTENT + i is byte i of the content.
import { ceilLog2 } from "../base/bits.js";
import {
  AFTER_LITERAL,
  AFTER_MATCH,
  DISTANCE,
  LENGTH,
  MAX_CONTENT,
  MAX_SKIP,
  PAGE,
  PAGES,
  REPEAT,
  REPEATS,
  RESUME,
  WINDOW,
} from "./format.js";
import { TableSet } from "./tables.js";

export const CONTENT = -2 * MAX_CONTENT;
/** The window slides once a message would start past this. A larger value takes more memory, and slides less often. */
export const MAX_START = WINDOW + WINDOW / 4;
/** Repeat offsets are kept as pairs: a match's distance, and the end of its source. */
export const REPEAT_CELLS = 2 * REPEATS;

/** What a dictionary gives to a history. */
export interface InitialState {
  readonly content: Uint8Array;
  readonly view: DataView;
  readonly model: TableSet;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export const initialState = (content: Uint8Array, model: TableSet): InitialState => ({
  content,
  view: viewOf(content),
  model,
});

let empty: InitialState | undefined;

/** Bytes from 128 up share 16 contexts with rare control codes, which bounds the tables of a stream. */
const fold = (byte: number): number => (byte < 128 ? byte : byte < 192 ? 8 + (byte >> 3) : 16 + (byte & 7));
export const isDigit = (byte: number): boolean => (byte - 48) >>> 0 < 10;
/** The same as 0 or 1, without a branch. */
const digitBit = (byte: number): number => ((47 - byte) & (byte - 58)) >>> 31;

/** After a digit, the context is how many there have been, and whether the last match would go on with one. */
const IN_NUMBER = AFTER_LITERAL + 128;
const MAX_DIGITS = 15;
/** The table of a message's first token. */
export const FIRST_TABLE = AFTER_MATCH + 129;

/** Puts a match first among the repeat offsets. It replaces the one that it used, or else the oldest. */
export function remember(repeats: Int32Array, token: number, distance: number, sourceEnd: number): void {
  const used = token < RESUME ? token - REPEAT : Math.min(token - RESUME, REPEATS - 1);
  for (let cell = 2 * used - 1; cell >= 0; cell--) repeats[cell + 2] = repeats[cell];
  repeats[0] = distance;
  repeats[1] = sourceEnd;
}

export class History {
  readonly content: Uint8Array;
  readonly contentView: DataView;
  /** A position in the content is a page and this many more bits. */
  readonly pageLog: number;
  model: TableSet;
  /** The latest messages, and then from `start` the one being coded. */
  bytes: Uint8Array;
  view: DataView;
  start = 0;
  /** The sizes of the latest messages, last first. */
  private readonly sizes: number[] = [];

  constructor(start: InitialState | undefined) {
    empty ??= initialState(new Uint8Array(0), TableSet.blank());
    const { content, view, model } = start ?? empty;
    this.content = content;
    this.contentView = view;
    this.model = model;
    this.bytes = empty.content;
    this.view = empty.view;
    this.pageLog = ceilLog2(Math.ceil(this.content.length / PAGES) || 1);
  }

  /** Makes room for a message at `start`, which it leaves at most MAX_START. */
  reserve(size: number): void {
    const { bytes, start } = this;
    if (start + size <= bytes.length && start <= MAX_START) return;
    const kept = Math.min(start, WINDOW);
    const length = Math.max(kept + size, Math.min(4 * kept, MAX_START));
    if (length !== bytes.length) {
      this.bytes = new Uint8Array(length);
      this.view = viewOf(this.bytes);
    }
    if (kept > 0) this.bytes.set(bytes.subarray(start - kept, start));
    this.start = kept;
  }

  /** Takes in the message at `start`. */
  append(size: number, observations: Int32Array): void {
    if (this.sizes.length === 0) this.model = this.model.fork();
    this.model.learn(observations);
    this.start += size;
    if (this.sizes.unshift(size) > REPEATS) this.sizes.pop();
  }

  /** A message's first repeat offsets point to the starts of the latest messages, or else to that of the content. */
  startRepeats(repeats: Int32Array): void {
    for (let index = 0, distance = 0; index < REPEATS; index++) {
      distance += index < this.sizes.length ? this.sizes[index] : WINDOW + 1;
      const source = distance <= WINDOW ? this.start - distance : CONTENT;
      repeats[2 * index] = this.start - source;
      repeats[2 * index + 1] = source;
    }
  }

  /** The byte at a source as it is known at `position`, or 0 if there is none. */
  byteAt(source: number, position: number): number {
    if (source >= 0) return source < position ? this.bytes[source] : 0;
    return source - CONTENT < this.content.length ? this.content[source - CONTENT] : 0;
  }

  /** The first source past `from` that follows the same byte as `position` does. If none is near, `position`. */
  resume(from: number, position: number): number {
    if (position === this.start) return position;
    const byte = this.bytes[position - 1];
    const base = from < 0 ? CONTENT : 0;
    const bytes = from < 0 ? this.content : this.bytes;
    const end = Math.min(from - base + MAX_SKIP, from < 0 ? bytes.length : position);
    for (let at = from - base; at < end; at++) if (bytes[at] === byte) return base + at + 1;
    return position;
  }

  /** The table of the token after a match, by the byte at which the match stopped. */
  tableAfterMatch(sourceEnd: number, position: number): number {
    return AFTER_MATCH + 1 + fold(this.byteAt(sourceEnd, position));
  }

  /** The table of the token at `position`, after a literal that was coded with `table`. */
  tableAfterLiteral(table: number, literal: number, position: number, distance: number): number {
    if (!isDigit(literal)) return AFTER_LITERAL + 1 + fold(literal);
    let digits =
      table >= IN_NUMBER && table < AFTER_MATCH ? (table - IN_NUMBER) >> 1 : this.digitsBefore(position - 1);
    if (digits < MAX_DIGITS) digits++;
    return IN_NUMBER + 2 * digits + digitBit(this.byteAt(position - distance, position));
  }

  private digitsBefore(position: number): number {
    const most = Math.min(MAX_DIGITS, position - this.start);
    let digits = 0;
    while (digits < most && isDigit(this.bytes[position - 1 - digits])) digits++;
    return digits;
  }

  lengthTable(source: number, position: number): number {
    return LENGTH + 1 + fold(this.byteAt(source, position));
  }

  distanceTable(position: number): number {
    return DISTANCE + (position === this.start ? 1 : 2);
  }

  pageTable(position: number): number {
    return PAGE + (position === this.start ? 1 : 2);
  }
}
