// What came before a message: the dictionary's content, the earlier messages, and the tables learnt from them.
//
// A source is a number. One of 0 or more is an index into `bytes`, and CONTENT + i is byte i of the content.
import { ceilLog2 } from "../blocks/bits.js";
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
import { Model } from "./model.js";
import { P } from "./tune.js";

export const CONTENT = -2 * MAX_CONTENT;
/** Repeat offsets are kept as pairs: a match's distance, and the end of its source. */
export const REPEAT_CELLS = 2 * REPEATS;

/** What a dictionary gives to a history. */
export interface Start {
  readonly content: Uint8Array;
  readonly model: Model;
}

const NO_BYTES = new Uint8Array(0);

/** Bytes from 128 up share 16 contexts with rare control codes, which bounds the tables of a stream. */
const fold = (byte: number): number => (byte < 128 ? byte : 8 + (byte >> 4));
const isDigit = (byte: number): boolean => byte >= 48 && byte <= 57;

/** Writes at `to` the repeat offsets that follow from those at `from`, and a match. */
export function remember(
  repeats: Int32Array,
  from: number,
  to: number,
  token: number,
  distance: number,
  sourceEnd: number,
): void {
  const dropped = 2 * (token < RESUME + REPEATS ? (token - REPEAT) % REPEATS : REPEATS - 1);
  for (let cell = REPEAT_CELLS - 1; cell >= 2; cell--) {
    repeats[to + cell] = repeats[from + (cell < dropped + 2 ? cell - 2 : cell)];
  }
  repeats[to] = distance;
  repeats[to + 1] = sourceEnd;
}

export class History {
  readonly content: Uint8Array;
  /** A position in the content is a page and this many more bits. */
  readonly pageLog: number;
  model: Model;
  /** The latest messages, and then from `start` the one being coded. */
  bytes = NO_BYTES;
  start = 0;
  /** The sizes of the latest messages, last first. */
  private readonly sizes: number[] = [];

  constructor(start: Start | undefined) {
    this.content = start?.content ?? NO_BYTES;
    this.model = start?.model ?? Model.blank();
    this.pageLog = ceilLog2(Math.ceil(this.content.length / PAGES) || 1);
  }

  /** Makes room for a message. Returns whether the earlier ones have moved. */
  reserve(size: number): boolean {
    const { bytes, start } = this;
    if (start + size <= bytes.length) return false;
    const kept = Math.min(start, WINDOW);
    const length = kept + Math.max(size, start > 0 ? Math.min(3 * kept, WINDOW / 2) : 0);
    if (length > bytes.length) this.bytes = new Uint8Array(length);
    if (kept > 0) this.bytes.set(bytes.subarray(start - kept, start));
    this.start = kept;
    return true;
  }

  /** Takes in the message at `start`. */
  append(size: number, lesson: number[]): void {
    if (this.sizes.length === 0) this.model = this.model.fork();
    this.model.learn(lesson);
    this.start += size;
    if (this.sizes.unshift(size) > REPEATS) this.sizes.pop();
  }

  /** A message starts as if it had matched up to the starts of the latest messages, or else of the content. */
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

  /** The table of a token that follows `literals` literals. `distance` is that of the latest match. */
  tokenTable(position: number, literals: number, distance: number): number {
    if (position === this.start) return AFTER_MATCH + 129;
    const expected = this.byteAt(position - distance, position);
    if (literals === 0) return AFTER_MATCH + 1 + fold(expected);
    const before = this.bytes[position - 1];
    if (P.a && isDigit(before)) {
      let run = 1;
      while (run < 8 && position - run > this.start && isDigit(this.bytes[position - 1 - run])) run++;
      const kind = isDigit(expected)
        ? this.byteAt(position - distance - 1, position) === before
          ? 2
          : 1
        : 0;
      if (P.a === 1) return AFTER_LITERAL + 128 + run + 8 * kind;
      const lead = position - run > this.start ? this.bytes[position - 1 - run] : 0;
      return AFTER_LITERAL + 128 + run + 8 * (kind + 3 * (lead === 46 ? 1 : 0));
    }
    return AFTER_LITERAL + 1 + fold(before);
  }

  lengthTable(token: number, source: number, position: number): number {
    const first = this.byteAt(source, position);
    if (P.b === 0) return LENGTH + 1 + (token - REPEAT);
    if (P.b === 1) return LENGTH + 1 + fold(first);
    let key = first | (this.byteAt(source + 1, position) << 8);
    if (P.b >= 3) key |= this.byteAt(source + 2, position) << 16;
    if (P.b >= 4) key |= this.byteAt(source + 3, position) << 24;
    return LENGTH + 1 + (Math.imul(key, 0x9e3779b1) >>> 26) + (P.c && token >= RESUME + REPEATS ? 64 : 0);
  }

  distanceTable(position: number): number {
    return DISTANCE + (position === this.start ? 1 : 2);
  }

  pageTable(position: number): number {
    return PAGE + (position === this.start ? 1 : 2);
  }
}
