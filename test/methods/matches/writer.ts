// A plain writer of docs/format/matches.md. It makes whatever it is told to, and checks no rule.
import { div, log } from "../../format/decoder/reader.js";
import { Bits, varint } from "../../format/writer/bits.js";
import type { Block } from "../../format/writer/blocks.js";
import type { Chunk } from "../../format/writer/chunks.js";

export const MATCHES = 5;

export interface Sequence {
  literals: Uint8Array;
  length: number;
  distance: number;
}

export interface Form {
  top?: number;
  low?: number;
  calls?: boolean;
}

/** A chunk's fields and streams, before they are written. */
export interface Parts {
  flags: number;
  raw: number[];
  tokens: number[];
  distances: number[];
  runs: number[];
  lengths: number[];
  literals: number[];
}

export const sequence = (literals: string | Uint8Array, length: number, distance: number): Sequence => ({
  literals: Buffer.from(literals),
  length,
  distance,
});

/** What the sequences stand for, a byte at a time. */
export function expand(sequences: Sequence[], last: string | Uint8Array = ""): Buffer {
  const bytes: number[] = [];
  for (const { literals, length, distance } of sequences) {
    for (const byte of literals) bytes.push(byte);
    for (let i = 0; i < length; i++) bytes.push(bytes[bytes.length - distance]);
  }
  return Buffer.concat([Buffer.from(bytes), Buffer.from(last)]);
}

const excess = (value: number): number[] =>
  value < 224 ? [value] : [224 + (value % 32), ...excess(div(value - 224, 32))];

export function partsOf(sequences: Sequence[], last: string | Uint8Array = "", form: Form = {}): Parts {
  const { top = 0, low = 0, calls = false } = form;
  const parts = { tokens: [], distances: [], runs: [], lengths: [], literals: [] };
  const raw = new Bits();
  let recent = new Array(8).fill(1);
  for (const { literals, length, distance } of sequences) {
    parts.tokens.push(Math.min(literals.length, 7) + 8 * Math.min(length - 2, 31));
    if (literals.length >= 7) parts.runs.push(...excess(literals.length - 7));
    if (length >= 33) parts.lengths.push(...excess(length - 33));
    for (const byte of literals) parts.literals.push(byte);

    let code = recent.indexOf(distance);
    if (code < 0) {
      const high = div(distance - 1, 2 ** low);
      const width = Math.max(0, log(Math.max(1, high)) - top);
      code = 8 + (width * 2 ** top + div(high, 2 ** width)) * 2 ** low + ((distance - 1) % 2 ** low);
      raw.bits(high, width);
    }
    parts.distances.push(code);
    if (code !== 0) recent = [distance, ...recent.slice(0, 7)];
  }
  for (const byte of Buffer.from(last)) parts.literals.push(byte);
  return { ...parts, flags: top + 4 * low + (calls ? 16 : 0), raw: raw.bytes() };
}

export const streamsOf = ({ tokens, distances, runs, lengths, literals }: Parts) => [
  tokens,
  distances,
  runs,
  lengths,
  literals,
];

export function fieldsOf({ flags, raw, tokens, runs, lengths, literals }: Parts): number[] {
  return [flags, ...[tokens, literals, runs, lengths, raw].flatMap(({ length }) => varint(length)), ...raw];
}

export const storedBlock = (payload: number[]): Block => ({ kind: 0, lanesLog: 0, tables: [], payload });

/** `write` makes the one block of a stream, given its place among the five. */
export function chunkOf(
  parts: Parts,
  original: Uint8Array,
  write: (symbols: number[], index: number) => Block = storedBlock,
  codec = 0,
): Chunk {
  const blocks = streamsOf(parts).flatMap((symbols, index) =>
    symbols.length > 0 ? [write(symbols, index)] : [],
  );
  return { kind: MATCHES, size: original.length, fields: [codec, ...fieldsOf(parts)], blocks, original };
}

/** The encoder's side of "Branch filters", for the filter 1. */
export function withAbsoluteBranches(original: Uint8Array): Buffer {
  const bytes = Buffer.from(original);
  for (let i = 0; i + 5 <= bytes.length; ) {
    if (bytes[i] !== 0xe8) i += 1;
    else if (bytes[i + 4] !== 0 && bytes[i + 4] !== 0xff) i += 4;
    else {
      bytes.writeInt32LE(Number(BigInt.asIntN(25, BigInt(bytes.readInt32LE(i + 1) + i))), i + 1);
      i += 5;
    }
  }
  return bytes;
}

/** The same for the filter 3. */
export function withAbsoluteOperands(original: Uint8Array): Buffer {
  const bytes = Buffer.from(original);
  for (let i = 0; i + 5 <= bytes.length; i++) {
    const hasOperand = (bytes[i] === 0xff || bytes[i] >> 4 === 8) && (bytes[i + 1] & 0xc7) === 5;
    const at = i + (hasOperand ? 2 : 1);
    if ((bytes[i] !== 0xe8 && !hasOperand) || at + 4 > bytes.length) continue;
    const isNear = bytes[at + 3] === 0 || bytes[at + 3] === 0xff;
    if (isNear) bytes.writeInt32LE(((bytes.readInt32LE(at) + at - 1) << 7) >> 7, at);
    i = at + (isNear ? 3 : 2);
  }
  return bytes;
}

/** The same for the filter 4 + `first`. */
export function withAbsoluteArm64(original: Uint8Array, first: number): Buffer {
  const bytes = Buffer.from(original);
  for (let at = first, k = 0; at + 4 <= bytes.length; at += 4, k++) {
    let word = bytes.readInt32LE(at);
    const get = (from: number, count: number) => (word >>> from) % 2 ** count;
    const set = (from: number, count: number, value: number) => {
      word ^= (get(from, count) ^ (value & (2 ** count - 1))) << from;
    };
    if (get(26, 6) === 37 && get(23, 3) % 7 === 0) set(0, 26, ((get(0, 24) + k) << 8) >> 8);
    else if (get(31, 1) === 1 && get(24, 5) === 16 && get(20, 4) % 15 === 0) {
      const page = ((4 * get(5, 16) + get(29, 2) + div(k, 1024)) << 14) >> 14;
      set(29, 2, page);
      set(5, 19, page >> 2);
    }
    bytes.writeInt32LE(word, at);
  }
  return bytes;
}
