// docs/format/mixing.md, "The model for bytes".

import { type Chunk, streamsOf } from "../blocks.js";
import { undoFilter } from "../filters.js";
import { log } from "../reader.js";
import { check } from "../rules.js";
import { join, scatter } from "./arithmetic.js";
import { Engine } from "./engine.js";
import type { Steps } from "./steps.js";
import { readTree } from "./trees.js";

/** The page's B. */
type ByteAt = (position: number) => number;

export function readMixedBytes(chunk: Chunk, size: number, openSteps: () => Steps) {
  const { body, met } = chunk;
  const learning = body.byte();
  const numbers = Array.from({ length: 8 }, () => body.bits(4));
  const shortest = body.bits(3) + 1;
  const calls = body.bits(1);
  const trusted = 4 * (body.bits(4) + 1);
  const stride = body.varint();
  check(stride <= size, "mixing-stride");
  const tree = readTree(body);
  const steps = openSteps();
  streamsOf(chunk, [0])();
  for (const number of numbers) met.add(`mixing context ${number}`);
  met.add(stride > 0 ? "mixing stride" : "mixing lines");

  const output = Buffer.alloc(size);
  const byteAt = (position: number) => (position >= 0 && position < size ? output[position] : 0);
  const engine = new Engine(size, learning, steps);
  const text = new Text(stride);
  const match = new Match(size, shortest, byteAt);
  for (let i = 0; i < size; i++) {
    const { state, predicted } = match;
    const contexts = contextsAt(i, byteAt, text, match);
    engine.contexts = numbers.map((number) => contexts[number]);
    if (match.length < trusted) {
      output[i] = engine.symbol(tree, match.place !== 0 ? predicted : -1, 3 * state, byteAt(i - 1));
    } else {
      engine.find(256 + predicted);
      const holds = engine.decide(1, 3, 3 * state + 2, 0, 256 + predicted) === 1;
      met.add(holds ? "mixing trusted match holds" : "mixing trusted match fails");
      output[i] = holds ? predicted : engine.symbol(tree, -1, 147, byteAt(i - 1));
    }
    text.follow(i, output[i]);
    match.follow(i);
  }
  steps.finish();
  if (calls && undoFilter(output, 1).size > 0) met.add("mixing calls");
  return output;
}

/** The number whose lowest byte is at `position`, the next before it, and so on for `count` bytes, at most 4. */
function backFrom(byteAt: ByteAt, position: number, count: number) {
  let number = 0;
  for (let back = count - 1; back >= 0; back--) number = 256 * number + byteAt(position - back);
  return number;
}

/** All 16, in the order of their numbers. */
function contextsAt(i: number, byteAt: ByteAt, text: Text, match: Match) {
  const { word, gap, column, lastLine } = text;
  const last = (count: number) => backFrom(byteAt, i - 1, count);
  const place = text.stride === 0 ? text.separators : column;
  const agrees =
    Number(byteAt(i - gap - 1) === byteAt(i - 1)) + 2 * Number(byteAt(i - gap - 2) === byteAt(i - 2));
  const above = column < lastLine ? byteAt(i - lastLine) : 0;
  return [
    last(1),
    last(2),
    last(3),
    last(4),
    join(last(4), backFrom(byteAt, i - 5, 2)),
    last(4) & 0x00ffff00,
    last(4) & 0xff00ff00,
    last(4) & 0xf0e0c0ff,
    join(word, last(1)),
    join(join(word, last(1)), text.lastWord),
    join(word, text.olderWord),
    join(text.outline, word),
    join(256 * place + byteAt(i - gap), text.field),
    join(4 * place + agrees, byteAt(i - gap) + 256 * byteAt(i - gap + 1)),
    join(column, 256 * above + last(1)),
    256 * match.state + match.predicted,
  ];
}

class Text {
  outline = 0;
  word = 0;
  lastWord = 0;
  olderWord = 0;
  column = 0;
  field = 0;
  separators = 0;
  gap: number;
  lastLine: number;
  private readonly starts = new Int32Array(2 ** 14);

  constructor(readonly stride: number) {
    this.gap = stride;
    this.lastLine = stride;
  }

  follow(i: number, c: number) {
    const letter = (c >= 65 && c <= 90) || (c >= 97 && c <= 122) || c > 127;
    const digit = c >= 48 && c <= 57;
    const kind = letter ? (c < 97 ? 65 : 97) : digit ? 48 : c;
    if (!(letter || digit) || kind !== this.outline % 256)
      this.outline = (256 * this.outline + kind) % 2 ** 32;
    if (letter) this.word = join(this.word, c | 32);
    else if (this.word !== 0) [this.olderWord, this.lastWord, this.word] = [this.lastWord, this.word, 0];

    this.column += 1;
    if (this.stride !== 0) {
      if (this.column === this.stride) this.column = 0;
    } else if (letter || digit || c === 45 || c === 46) {
      this.field = join(this.field, c);
    } else {
      this.field = 0;
      this.separators = (32 * this.separators + c) % 2 ** 20;
      if (c === 10) [this.lastLine, this.column, this.separators] = [this.column, 0, 0];
      const index = scatter(this.separators) >>> 18;
      this.gap = i + 1 - this.starts[index];
      this.starts[index] = i + 1;
    }
  }
}

class Match {
  /** The page's `match`. */
  place = 0;
  length = 0;
  private misses = 0;
  private readonly places: Int32Array;

  constructor(
    size: number,
    private readonly shortest: number,
    private readonly byteAt: ByteAt,
  ) {
    this.places = new Int32Array(2 ** Math.min(log(4 * size - 1) + 1, 20));
  }

  get state() {
    const { place, length, misses } = this;
    if (place === 0) return 0;
    const lengthClass = length < 8 ? length : Math.min(2 * log(length) + (length >> (log(length) - 1)), 15);
    return 1 + lengthClass + 16 * (Number(misses > 0) + Number(misses > 2));
  }

  get predicted() {
    return this.place === 0 ? 0 : this.byteAt(this.place);
  }

  follow(i: number) {
    const { byteAt, shortest, places } = this;
    if (this.place !== 0) {
      if (byteAt(this.place++) === byteAt(i)) {
        if (++this.length > 16) this.misses = 0;
      } else {
        this.length = 0;
        if (++this.misses > 8) this.place = 0;
      }
    }
    const key = join(backFrom(byteAt, i, Math.min(shortest, 4)), backFrom(byteAt, i - 4, shortest - 4));
    const index = scatter(key) >>> (32 - log(places.length));
    const candidate = places[index];
    places[index] = i + 1;
    let n = 0;
    while (n < Math.min(24, candidate) && byteAt(candidate - 1 - n) === byteAt(i - n)) n++;
    if (n > this.length && n >= shortest) [this.place, this.length, this.misses] = [candidate, n, 0];
  }
}
