// docs/format/history.md, "Literals and matches".

import { div } from "../reader.js";
import { check } from "../rules.js";
import type { Dictionary } from "./dictionary.js";
import { Payload, type Symbols } from "./payload.js";
import { indexOf, type Step, type Tables } from "./tables.js";

export const MOST_MESSAGE = 2 ** 17;
export const REACH = 65_536;
/** The source of the content's first byte. */
const CONTENT = -(2 ** 23);

const isDigit = (b: number) => b >= 48 && b <= 57;
const fold = (b: number) => (b < 128 ? b : b < 192 ? 8 + div(b, 8) : 16 + (b % 8));

/** The p of token 261. */
export function lowBitsOf(content: Uint8Array) {
  let p = 0;
  while (256 * 2 ** p < content.length) p++;
  return p;
}

export class History {
  readonly content: Uint8Array;
  readonly tables: Tables;
  readonly bytes: number[] = [];
  /** Of its messages so far. */
  readonly starts: number[] = [];

  constructor({ content, tables }: Dictionary) {
    this.content = content;
    this.tables = tables.copy();
  }

  /** Undefined unless the source is before the position or within the content. */
  byteAt(source: number): number | undefined {
    return source >= 0 ? this.bytes[source] : this.content[source - CONTENT];
  }

  read(body: Uint8Array, size: number, met: Set<string>) {
    const payload = new Payload(body);
    const message = new Message(this, size, payload, met);
    while (message.left > 0) message.readToken();
    payload.finish();
    return message.finish();
  }
}

export class Message {
  readonly steps: Step[] = [];
  private readonly start: number;
  private readonly repeat: { distance: number; end: number }[];
  private afterMatch = false;

  constructor(
    private readonly history: History,
    private readonly size: number,
    private readonly symbols: Symbols,
    private readonly met: Set<string>,
  ) {
    this.start = this.position;
    this.repeat = [-1, -2].map((back) => {
      const earlier = history.starts.at(back);
      if (this.start - earlier > REACH) met.add("message out of reach of an earlier one");
      const s = earlier === undefined || this.start - earlier > REACH ? CONTENT : earlier;
      return { distance: this.start - s, end: s };
    });
  }

  private get position() {
    return this.history.bytes.length;
  }

  get left() {
    return this.start + this.size - this.position;
  }

  /** A fault leaves all but `steps` as it was. */
  readToken() {
    const { history, repeat, position } = this;
    const token = this.step(...this.tokenTable());
    if (token < 256) {
      history.bytes.push(token);
      this.afterMatch = false;
      return;
    }
    const source = this.findSource(token);
    check(source < position, "message-source");
    const length = this.number(2, 1 + fold(this.at(source))) || this.left;
    check(length <= this.left, "message-overrun");
    check(source >= 0 || source + length <= CONTENT + history.content.length, "message-past-content");
    this.met.add(`message token ${token}`);
    if (source >= 0 && source + length > position) this.met.add("message overlap");

    if (token !== 256 && token !== 258) repeat[1] = repeat[0];
    repeat[0] = { distance: position - source, end: source + length };
    for (let i = 0; i < length; i++) history.bytes.push(this.at(source + i));
    this.afterMatch = true;
  }

  finish() {
    this.history.tables.learn(this.steps, this.met);
    this.history.starts.push(this.start);
    return Buffer.from(this.history.bytes.slice(this.start));
  }

  private at(source: number) {
    return this.history.byteAt(source) ?? 0;
  }

  private step(family: number, context: number) {
    const index = indexOf(family, context);
    const symbol = this.symbols.step(this.history.tables.starts(index));
    this.steps.push({ index, symbol });
    return symbol;
  }

  private number(family: number, context: number) {
    const symbol = this.step(family, context);
    if (symbol < 64) return symbol;
    const w = div(symbol - 64, 4) + 4;
    return (4 + (symbol % 4)) * 2 ** w + this.symbols.uniform(w);
  }

  private tokenTable(): [family: number, context: number] {
    const { position, start, repeat } = this;
    if (position === start) return [1, 129];
    if (this.afterMatch) return [1, 1 + fold(this.at(repeat[0].end))];
    const b = this.at(position - 1);
    if (!isDigit(b)) return [0, 1 + fold(b)];
    let digits = 1;
    while (digits < 15 && position - digits > start && isDigit(this.at(position - digits - 1))) digits++;
    if (digits === 15) this.met.add("message most digits");
    return [0, 128 + 2 * digits + Number(isDigit(this.at(position - repeat[0].distance)))];
  }

  private findSource(token: number) {
    const { position, start, repeat } = this;
    if (token <= 257) return position - repeat[token - 256].distance;
    if (token <= 259) return this.resume(repeat[token - 258].end);
    const first = position === start ? 1 : 2;
    if (token === 260) {
      const source = position - this.number(3, first);
      check(source >= 0 && source >= start - REACH, "message-distance");
      return source;
    }
    const p = lowBitsOf(this.history.content);
    return CONTENT + this.step(4, first) * 2 ** p + this.symbols.uniform(p);
  }

  private resume(end: number) {
    check(this.position > this.start, "message-resumed-first");
    let s = end;
    while (s <= end + 31 && this.history.byteAt(s) !== this.at(this.position - 1)) s++;
    check(s <= end + 31, "message-no-delimiter");
    return s + 1;
  }
}
