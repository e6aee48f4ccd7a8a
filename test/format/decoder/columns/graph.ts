// docs/format/columns.md, "Tapes" and the definitions of "Columns".

import { Reader } from "../reader.js";
import { check } from "../rules.js";
import { BY_TAPE, type Source } from "./sources.js";

export const COLUMN_KINDS = ["none", "text", "words", "numbers", "floats"] as const;
export const DIGITS = ["0123456789", "0123456789abcdef", "0123456789ABCDEF"];

/** Reads the next bytes. Its source may be decoded after it is defined. */
export type Tape = (count: number) => Uint8Array;

export interface Memory {
  bits: number;
  key?: number;
}

export interface Piece {
  prefix: Uint8Array;
  place: bigint;
  radix: bigint;
  digits: number;
  least: number;
  decimals: number;
  kept?: number;
  point?: number;
}

type Graph = InstanceType<typeof GraphReader>;
export type Words = ReturnType<Graph["words"]>;
export type Numbers = ReturnType<Graph["numbers"]>;
export type Floats = ReturnType<Graph["floats"]>;
export type Column = { next: number; suffix: Uint8Array } & ReturnType<Graph[(typeof COLUMN_KINDS)[number]]>;

export function readGraph(sources: Source[], size: number, met: Set<string>): Column[] {
  return new GraphReader(new Reader(sources[0].bytes, "columns-graph-ends"), sources, size + 4096, met).all();
}

function tapeOf(source: Source, start: number, end: number): Tape {
  let at = start;
  return (count) => {
    at += count;
    check(at <= end, "columns-tape-ends");
    return source.bytes.subarray(at - count, at);
  };
}

class GraphReader {
  private readonly tapes: Tape[] = [];
  private readonly columns: Column[] = [];
  private count: number;

  constructor(
    private readonly graph: Reader,
    private readonly sources: Source[],
    private room: number,
    private readonly met: Set<string>,
  ) {}

  all() {
    const { graph, columns, met } = this;
    this.count = graph.varint();
    check(this.count >= 1 && this.count <= 16_384, "columns-count");
    if (this.count === 16_384) met.add("columns most columns");
    while (columns.length < this.count) {
      const kind = COLUMN_KINDS[graph.byte()];
      check(kind !== undefined, "columns-kind");
      columns.push({ next: this.link(), suffix: this.string(), ...this[kind]() });
    }
    check(graph.bitsLeft === 0, "columns-graph-left");
    if (this.room === 0) met.add("columns most memory");
    return columns;
  }

  none() {
    return { kind: "none" as const };
  }

  text() {
    return { kind: "text" as const, text: this.tape() };
  }

  words() {
    const [text, symbols, distances] = [this.tape(), this.tape(), this.tape()];
    const memory = this.memory();
    const twin = this.link();
    const slots = this.graph.byte();
    check(slots <= 252, "columns-slots");
    this.reserve(slots);
    const entries = this.graph.varint();
    this.reserve(entries);
    const branches = this.graph.byte();
    check(branches <= 1, "columns-branches");
    const links = branches === 1 ? Array.from({ length: entries }, () => this.link()) : undefined;
    return { kind: "words" as const, text, symbols, distances, memory, twin, slots, entries, links };
  }

  numbers() {
    const { graph } = this;
    const residuals = this.tape();
    const width = graph.byte();
    check([1, 2, 4, 8].includes(width), "columns-width");
    const stores = graph.byte();
    check(stores <= 1, "columns-stores");
    const memory = this.memory();
    const [start, step] = [this.signed(), this.signed()];
    const termCount = graph.byte();
    check(termCount <= 4, "columns-terms");
    const terms = Array.from({ length: termCount }, () => ({ link: this.link(), weight: this.signed() }));
    const pieceCount = graph.byte();
    check(pieceCount >= 1 && pieceCount <= 16, "columns-pieces");
    const pieces = Array.from({ length: pieceCount }, () => this.piece());
    return { kind: "numbers" as const, residuals, width, stores, memory, start, step, terms, pieces };
  }

  floats() {
    const [floats, decimals, errors] = [this.tape(), this.tape(), this.tape()];
    return { kind: "floats" as const, floats, decimals, errors, point: this.graph.byte() };
  }

  private piece(): Piece {
    const { graph } = this;
    const prefix = this.string();
    const place = BigInt(graph.varint());
    check(place >= 1n, "columns-place");
    const radix = BigInt(graph.varint());
    const digits = graph.byte();
    check(digits < DIGITS.length, "columns-digits");
    const least = graph.byte();
    check(least >= 1 && least <= 20, "columns-least");
    const decimals = graph.byte();
    check(decimals <= 27, "columns-decimals");
    const piece = { prefix, place, radix, digits, least, decimals };
    if (decimals === 0) return piece;
    const kept = graph.byte();
    check(kept <= decimals, "columns-kept");
    return { ...piece, kept, point: graph.byte() };
  }

  private memory(): Memory {
    const bits = this.graph.byte();
    check(bits <= 16, "columns-bits");
    if (bits === 0) return { bits };
    this.reserve(2 ** bits);
    return { bits, key: this.link() };
  }

  private reserve(count: number) {
    this.room -= count;
    check(this.room >= 0, "columns-memory");
  }

  private tape(): Tape {
    const { graph, sources, tapes, met } = this;
    const t = graph.varint();
    if (t === 0) return tapeOf(sources[0], 0, 0);
    if (t >= sources.length) {
      const earlier = tapes[tapes.length - 1 - (t - sources.length)];
      check(earlier !== undefined, "columns-no-tape");
      met.add("columns shared tape");
      return earlier;
    }
    const source = sources[t];
    const start = source.ends.at(-1) ?? 0;
    const end = start + graph.varint();
    check(end <= source.length, "columns-tape-length");
    if (source.ends.push(end) > 256 && source.how === BY_TAPE) met.add("columns more tapes than contexts");
    tapes.push(tapeOf(source, start, end));
    return tapes.at(-1);
  }

  private signed() {
    const z = BigInt(this.graph.varint());
    return z % 2n === 0n ? z / 2n : -(z + 1n) / 2n;
  }

  private string() {
    return this.graph.bytes(this.graph.varint());
  }

  private link() {
    const number = this.columns.length + Number(this.signed());
    check(number >= 0 && number < this.count, "columns-link");
    return number;
  }
}
