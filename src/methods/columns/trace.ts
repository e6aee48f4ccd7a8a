// The decoder's walk, one visit at a time, noting which column wrote each value and what that value cost. Only `stats`
// uses this.

import { ByteReader } from "../../base/bytes.js";
import { sum, times } from "../../base/lists.js";
import { type Address, bytesOf, heap, heap32, type Span } from "../../base/memory.js";
import { entropyBits } from "../../entropy/reference/bounds.js";
import type { NextStream } from "../decoder.js";
import { beginWalk, readSources } from "./decoder.js";
import { FLOATS, NOTHING, NUMBERS, PART, TEXT } from "./format.js";
import { kernels } from "./generated/decoder.js";
import type { Graph } from "./graph-reader.js";
import * as at from "./layout.js";

/** How a piece of a number is written: see docs/format/columns.md. */
export interface Digits {
  digits: number;
  decimals: number;
  radix: number;
}

export interface TracedColumn {
  /** One of the kinds in format.ts. */
  kind: number;
  /** Empty unless it is a column of numbers. */
  pieces: Digits[];
}

export interface Trace {
  /** Two entries for each offset in the text: the bits of the empty values there, and of the value that starts there. */
  bitsAt: Float32Array;
  /** The column of the value that starts at an offset, if one does. */
  columnAt(offset: number): TracedColumn | undefined;
}

/** A decoded source, and the bits that it took in the file. */
interface PricedSource extends Span {
  bits: number;
}

/** What a body's parts and streams took in the file, each in order. */
export interface BodyBits {
  parts: number[];
  streams: number[];
}

/** Its `address` moves on as it is read. */
interface Tape extends Span {
  /** The bytes in each of its items. */
  width: number;
  bitsPerByte: number;
}

const get = (record: Address, field: number): number => heap32[(record + field) >> 2];

/** The tapes that a column reads, each with the width of its items. */
function tapesOf(column: Address): [tape: Address, width: number][] {
  const kind = get(column, at.KIND);
  if (kind === NOTHING) return [];
  const first = get(column, at.FIRST_TAPE);
  if (kind === NUMBERS) return [[first, get(column, at.WIDTH)]];
  if (kind === TEXT) return [[first, 1]];
  const [second, third] = [get(column, at.SECOND_TAPE), get(column, at.THIRD_TAPE)];
  return kind === FLOATS
    ? [
        [first, 4],
        [second, 1],
        [third, 1],
      ]
    : [
        [first, 1],
        [second, 1],
        [third, 4],
      ];
}

function describe(column: Address): TracedColumn {
  const kind = get(column, at.KIND);
  const count = kind === NUMBERS ? (get(column, at.PIECES_END) - get(column, at.PIECES)) / at.PIECE_BYTES : 0;
  const pieces = times(count, (index) => {
    const piece = get(column, at.PIECES) + index * at.PIECE_BYTES;
    const radix = (get(piece, at.RADIX) >>> 0) + 2 ** 32 * get(piece, at.RADIX + 4);
    return { digits: heap[piece + at.DIGITS], decimals: heap[piece + at.DECIMALS], radix };
  });
  return { kind, pieces };
}

/** With a table for each byte of an item. */
function entropyOf({ address, length, width }: Tape): number {
  const counts = times(width, () => new Int32Array(256));
  for (let i = 0; i < length; i++) counts[i % width][heap[address + i]]++;
  return sum(counts, entropyBits);
}

/** The tapes that are not empty. Those of one source divide its bits in proportion to their entropies. */
function priceTapes(columns: Address[], sources: PricedSource[]): Map<Address, Tape> {
  const tapes = new Map<Address, Tape>();
  const bySource = new Map<PricedSource | undefined, Tape[]>();
  for (const [record, width] of columns.flatMap(tapesOf)) {
    const [address, end] = [get(record, at.CURSOR), get(record, at.TAPE_END)];
    if (end === address || tapes.has(record)) continue;
    const tape = { address, length: end - address, width, bitsPerByte: 0 };
    const source = sources.find(
      (source) => address >= source.address && end <= source.address + source.length,
    );
    tapes.set(record, tape);
    if (!bySource.get(source)?.push(tape)) bySource.set(source, [tape]);
  }
  for (const [source, sharing] of bySource) {
    const weights = sharing.map((tape) => entropyOf(tape) + 1);
    const bitsPerWeight = (source?.bits ?? 0) / sum(weights, (weight) => weight);
    for (const [index, tape] of sharing.entries())
      tape.bitsPerByte = (bitsPerWeight * weights[index]) / tape.length;
  }
  return tapes;
}

/** Writes the `size` bytes of a walk that has just been begun. */
function traceWalk(graph: Graph, sources: PricedSource[], size: number): Trace {
  const columns = times(graph.count, (index) => graph.columns + index * at.COLUMN_BYTES);
  const tapes = priceTapes(columns, sources);
  const tapesRead = columns.map((column) =>
    tapesOf(column).flatMap(([tape]) => (tapes.has(tape) ? tape : [])),
  );
  const described = columns.map(describe);
  const bitsAt = new Float32Array(2 * size + 2);
  // The number of a column plus one, or 0.
  const writers = new Uint16Array(size);
  for (let column = graph.columns, start = 0; start < size; column = get(column, at.NEXT)) {
    const index = (column - graph.columns) / at.COLUMN_BYTES;
    kernels.walk(1);
    let bits = 0;
    for (const record of tapesRead[index]) {
      const tape = tapes.get(record) as Tape;
      bits += tape.bitsPerByte * (get(record, at.CURSOR) - tape.address);
      tape.address = get(record, at.CURSOR);
    }
    const end = size - kernels.bytesLeft();
    const hasValue = end - get(column, at.SUFFIX_LENGTH) > start;
    bitsAt[2 * start + Number(hasValue)] += bits;
    if (hasValue) writers[start] = index + 1;
    start = end;
  }
  return { bitsAt, columnAt: (offset) => (writers[offset] > 0 ? described[writers[offset] - 1] : undefined) };
}

/**
 * Does what the decoder's `restore` does, for a body that is known to be intact. `bits` is read only after the last call
 * of `next`, which may therefore fill it in.
 */
export function restoreTraced(
  body: Span,
  output: Span,
  next: NextStream,
  parts: Span[],
  bits: BodyBits,
): Trace {
  // The sources follow the byte that names the codec.
  const headers = readSources(new ByteReader(bytesOf(body).subarray(1)), output.length);
  const { graph, spans } = beginWalk(headers, output, next, parts);
  let [part, stream] = [0, 0];
  const sources = headers.map(({ how }, index) => ({
    ...spans[index],
    bits: how === PART ? bits.parts[part++] : bits.streams[stream++],
  }));
  return traceWalk(graph, sources, output.length);
}
