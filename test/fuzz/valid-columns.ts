// Random graphs of columns. The second decoder walks one, and its tapes are made up as it reads them.

import { COLUMN_KINDS, type Column, type Piece, type Tape } from "../format/decoder/columns/graph.js";
import { BY_TAPE, PART, STREAM } from "../format/decoder/columns/sources.js";
import { DISTANCE, FIRST_SLOT, NEW, RECALLED, startWalk, TWIN } from "../format/decoder/columns/walk.js";
import { sum } from "../format/decoder/reader.js";
import { span } from "../format/features.js";
import type { Random } from "../format/random.js";
import type { Chunk } from "../format/writer/chunks.js";
import {
  type ColumnPlan,
  columnsChunk,
  sourcesOf,
  type TapePlan,
  tape,
  wide,
} from "../format/writer/columns.js";
import { randomBytes, randomCodec, randomCoding } from "./valid-chunks.js";

/** The two bytes that strings escape, what those stand for, and a few more. */
const LETTERS = [...Buffer.from("\n\x1bJ[0abcdefghijklmnop\0\xff", "latin1")];
const EDGES = [2n ** 63n, 2n ** 32n, ...span(0, 19).map((power) => 10n ** BigInt(power))];

const randomString = (random: Random, most: number) =>
  Uint8Array.from({ length: random.skewed(most) }, () => random.pick(LETTERS));

/** Below 2^bits, and of any magnitude. */
const randomWhole = (random: Random, bits: number) =>
  Buffer.from(randomBytes(random, 8)).readBigUInt64LE() >> BigInt(64 - random.between(0, bits));

const randomSigned = (random: Random) =>
  random.oneIn(2) ? 0n : random.pick([1n, -1n]) * randomWhole(random, 52);

function randomPiece(random: Random): Piece {
  const decimals = random.pick([0, 0, random.between(1, 4), random.between(1, 27)]);
  return {
    prefix: randomString(random, 24),
    place: random.pick([1n, 1n, 100n, 1n + randomWhole(random, 52)]),
    radix: random.pick([0n, 0n, 1000n, randomWhole(random, 53)]),
    digits: random.pick([0, 0, 0, 1, 2]),
    least: random.pick([1, random.between(1, 20)]),
    decimals,
    kept: random.between(0, decimals),
    point: random.below(256),
  };
}

/** A column as the writer wants it, and as the walk does. */
type Drawn = ColumnPlan & Column;

class GraphMaker {
  private readonly tapes: TapePlan[] = [];
  private own: TapePlan[];

  constructor(
    private readonly random: Random,
    private readonly columnCount: number,
    private readonly sourceCount: number,
  ) {}

  column(number: number): Drawn {
    const { random } = this;
    this.own = [];
    const kind = random.pick([...COLUMN_KINDS, "words", "words", "numbers", "numbers"] as const);
    const next = random.oneIn(8) ? this.link() : (number + 1) % this.columnCount;
    const suffix = Uint8Array.from([...randomString(random, 60), ...(number === 0 ? [10] : [])]);
    return { next, suffix, tapes: this.own, ...this[kind]() };
  }

  none() {
    return { kind: "none" as const };
  }

  text() {
    return { kind: "text" as const, text: this.strings() };
  }

  words() {
    const { random } = this;
    const [entries, slots] = [1 + random.skewed(60), random.pick([0, 3, 252])];
    const used: number[] = [];
    let count = 0;
    const text = this.strings();
    const symbols = this.tape(() => {
      const adding =
        count < entries ? [NEW, TWIN, ...(slots > 0 ? [FIRST_SLOT + random.below(slots)] : [])] : [];
      const symbol = random.pick([...adding, ...(count > 0 ? [RECALLED, RECALLED, DISTANCE, ...used] : [])]);
      if (!adding.includes(symbol) || used.includes(symbol)) return [symbol];
      count++;
      if (symbol >= FIRST_SLOT) used.push(symbol);
      return [symbol];
    });
    const distances = this.tape(() => wide(4, [random.below(count)]));
    const links = random.oneIn(3) ? Array.from({ length: entries }, () => this.link()) : undefined;
    const [memory, twin] = [this.memory(), this.link()];
    return { kind: "words" as const, text, symbols, distances, memory, twin, slots, entries, links };
  }

  numbers() {
    const { random } = this;
    const width = random.pick([1, 2, 4, 8]);
    const nearEdge = () => random.pick([1n, -1n]) * random.pick(EDGES) + BigInt(random.between(-1, 1));
    const isPlain = random.oneIn(3);
    const signed = () => (isPlain ? 0n : randomSigned(random));
    return {
      kind: "numbers" as const,
      residuals: this.tape(() =>
        wide(width, [random.oneIn(2) ? nearEdge() : randomWhole(random, 8 * width)]),
      ),
      width,
      stores: isPlain ? 0 : random.below(2),
      memory: this.memory(),
      start: signed(),
      step: signed(),
      terms: Array.from({ length: random.below(5) }, () => ({ link: this.link(), weight: signed() })),
      pieces: Array.from({ length: random.oneIn(12) ? 16 : 1 + random.skewed(6) }, () => randomPiece(random)),
    };
  }

  floats() {
    const { random } = this;
    const exponent = () => (random.oneIn(4) ? random.below(256) : random.between(30, 190));
    const fraction = () => random.below(2 ** 23) & -(1 << random.pick([0, random.below(24)]));
    return {
      kind: "floats" as const,
      floats: this.tape(() => wide(4, [(256 * random.below(2) + exponent()) * 2 ** 23 + fraction()])),
      decimals: this.tape(() => [random.between(0, 27)]),
      errors: this.tape(() => [random.pick([0, random.below(256)])]),
      point: random.below(256),
    };
  }

  private link() {
    return this.random.below(this.columnCount);
  }

  private memory() {
    return { bits: this.random.pick([0, this.random.between(1, 8)]), key: this.link() };
  }

  private strings() {
    const { random } = this;
    const escaped = (byte: number) =>
      byte === 10 || byte === 27 || random.oneIn(30) ? [27, byte ^ 64] : [byte];
    const plainly = () => [...Buffer.alloc(random.below(40), "plain")];
    return this.tape(() => [...plainly(), ...[...randomString(random, 30)].flatMap(escaped), 10]);
  }

  /** `draw` gives the bytes of one value, whenever the last has been read. */
  private tape(draw: () => number[]): Tape {
    const { random, tapes } = this;
    const isShared = tapes.length > 0 && random.oneIn(4);
    const plan = isShared ? random.pick(tapes) : tape([], random.between(1, this.sourceCount));
    tapes.push(plan);
    this.own.push(plan);
    let value: number[] = [];
    return (count) => {
      if (value.length === 0) value = draw();
      plan.bytes.push(...value.slice(0, count));
      return Uint8Array.from(value.splice(0, count));
    };
  }
}

/** Its body may be too long for its size. */
export function columnsWith(random: Random, part: (bytes: Uint8Array) => Chunk): Chunk {
  const [columnCount, sourceCount] = [random.between(1, 8), random.between(1, 5)];
  const maker = new GraphMaker(random, columnCount, sourceCount);
  const columns = span(0, columnCount - 1).map((number) => maker.column(number));
  const visit = startWalk(columns, new Set());
  const original = Buffer.concat(span(0, random.between(10, 100)).flatMap(visit));

  const plans = span(1, sourceCount).map(() => ({
    how: random.pick([PART, PART, STREAM, BY_TAPE]),
    spare: randomString(random, 20),
  }));
  const sources = sourcesOf(columns, plans);
  const total = sum(sources.map(({ length }) => length));
  if (sources.some(({ length }) => length > original.length) || total > 4 * original.length)
    return columnsWith(random, part);
  for (const [i, source] of sources.entries()) {
    const back = random.between(1, i);
    if (i > 0 && sources[i - back].length >= source.length && random.oneIn(2)) source.how = BY_TAPE + back;
  }
  function block(bytes: Uint8Array, hasContexts: boolean) {
    const kind = random.pick(["stored", "stored", "order0", ...(hasContexts ? ["context", "context"] : [])]);
    return kind === "stored" ? { kind } : { kind, ...randomCoding(random, kind, bytes, [...new Set(bytes)]) };
  }
  return columnsChunk(sources, original, { codec: randomCodec(random), part, block });
}
