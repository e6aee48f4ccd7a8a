// docs/format/history.md. The second decoder is told which symbols to find, and so gives the table of each.

import { checksum } from "../decoder/checksum.js";
import { DICTIONARY_MAGIC, NO_DICTIONARY, readDictionary } from "../decoder/history/dictionary.js";
import { History, lowBitsOf, Message } from "../decoder/history/messages.js";
import { STATE_BITS, type Symbols } from "../decoder/history/payload.js";
import { SLOTS } from "../decoder/history/tables.js";
import { div, log } from "../decoder/reader.js";
import { Fault } from "../decoder/rules.js";
import { Bits, varint } from "./bits.js";
import type { Chunk } from "./chunks.js";
import { join } from "./frames.js";

/** The frame's writer gives a short message the kind that its body calls for. */
export const [FIRST, NEXT, SHORT] = [13, 14, 32];
export const TO_THE_END = 0;

/** The symbols of a token, and of what follows it. */
export type Token = number[];

function number(value: number) {
  const w = log(value) - 2;
  return value < 64 ? [value] : [64 + 4 * (w - 4) + (div(value, 2 ** w) % 4), value % 2 ** w];
}

export const literals = (bytes: string | Uint8Array): Token[] =>
  [...Buffer.from(bytes)].map((byte) => [byte]);
export const repeated = (offset: number, length: number): Token => [256 + offset, ...number(length)];
export const resumed = (offset: number, length: number): Token => [258 + offset, ...number(length)];
export const back = (distance: number, length: number): Token => [
  260,
  ...number(distance),
  ...number(length),
];

export function fromContent(content: Uint8Array, at: number, length: number): Token {
  const page = 2 ** lowBitsOf(content);
  return [261, div(at, page), at % page, ...number(length)];
}

export const historyOf = (dictionary?: Uint8Array) =>
  new History(dictionary ? readDictionary(dictionary, new Set()) : NO_DICTIONARY);

export class MessageWriter implements Symbols {
  readonly message: Message;
  private readonly taken: { c: number; f: number }[] = [];
  private ahead: number[];

  constructor(
    history: History,
    private readonly size: number,
  ) {
    this.message = new Message(history, size, this, new Set());
  }

  step(c: readonly number[]) {
    const symbol = this.ahead.shift();
    this.taken.push({ c: c[symbol], f: c[symbol + 1] - c[symbol] });
    return symbol;
  }

  uniform(w: number) {
    const symbol = this.ahead.shift();
    this.taken.push({ c: symbol * (SLOTS >> w), f: SLOTS >> w });
    return symbol;
  }

  /** A token that breaks a rule is left out, unless it is `forced`. */
  write(token: Token, forced = false) {
    const before = [this.taken.length, this.message.steps.length];
    this.ahead = [...token];
    try {
      this.message.readToken();
    } catch (error) {
      if (!(error instanceof Fault)) throw error;
      if (!forced) [this.taken.length, this.message.steps.length] = before;
    }
  }

  finish(kind: number): Chunk {
    let state = 2 ** STATE_BITS;
    const fields = this.taken.toReversed().map(({ c, f }) => {
      const w = log(div(state, 4 * f));
      const [after, x] = [state, state >> w];
      state = div(x, f) * SLOTS + c + (x % f);
      return [after, w];
    });
    const out = new Bits().bits(state, STATE_BITS);
    for (const [value, w] of fields.reverse()) out.bits(value, w);
    const body = out.bytes();
    while (body.length > 1 && body.at(-1) === 0) body.pop();
    return { kind, size: this.size, fields: body, blocks: [], original: this.message.finish() };
  }
}

export function message(kind: number, history: History, size: number, tokens: Token[]) {
  const writer = new MessageWriter(history, size);
  for (const token of tokens) writer.write(token, true);
  return writer.finish(kind);
}

export type ListedTable = [index: number, entries: [symbol: number, level: number][]];

/** A trained dictionary, of which `rest` follows the checksum. */
export const sealed = (rest: Uint8Array, version = 1) =>
  join(DICTIONARY_MAGIC, [version], new Bits().bits(checksum(rest), 32).bytes(), rest);

export function trained(tables: ListedTable[], content: string | Uint8Array = "") {
  const numbers = tables.flatMap(([index, entries], i) => [
    index - (tables[i - 1]?.[0] ?? -1),
    entries.length,
    ...entries.map(([symbol, level], j) => 16 * (symbol - (entries[j - 1]?.[0] ?? -1) - 1) + level),
  ]);
  return sealed(join(numbers.flatMap(varint), [0], Buffer.from(content)));
}
