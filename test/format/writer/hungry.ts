// Short bodies that ask for much of a decoder's memory.

import { BY_TAPE, PART } from "../decoder/columns/sources.js";
import { CHUNK_KINDS } from "../decoder/methods.js";
import { div } from "../decoder/reader.js";
import { span } from "../features.js";
import { varint } from "./bits.js";
import type { Block } from "./blocks.js";
import { type Chunk, RANS, stored } from "./chunks.js";
import { type ColumnPlan, columnsChunk, sourcesOf } from "./columns.js";
import { masked } from "./nesting.js";

/** Makes a part in which every byte is `byte`, which is below 64. */
export type Leaf = (size: number, byte: number) => Chunk;

const [U8, MULTIPLE, DICTIONARY, ABSENT] = [0x01, 0, 5, 0];
const run = (symbol: number): Block => ({ kind: 1, lanesLog: 0, tables: [], payload: [symbol] });

function chunkOf(name: string, size: number, byte: number, fields: number[], blocks: Block[]): Chunk {
  return { kind: CHUNK_KINDS.indexOf(name), size, fields, blocks, original: Buffer.alloc(size, byte) };
}

/** Each of `stride` bytes is a column with the largest dictionary, a term, and all five series, each with scales. */
export const fullNumbers =
  (stride: number): Leaf =>
  (size, byte) => {
    const series = [6, 0, 20, 0];
    const dictionary = [DICTIONARY, ...varint(Math.min(div(size, stride), 2 ** 16)), ...series, ...series];
    const predictor = [1, 1, 0, 1, 0, 0];
    const columns = span(0, stride - 1).map((offset) => [
      offset,
      U8,
      ...dictionary,
      ...predictor,
      ...series,
      ...series,
      ...series,
    ]);
    const edges = size % stride > 0 ? [run(byte)] : [];
    // All is 0 but the low half of the corrections.
    const streams = columns.flatMap(() => [0, 0, 0, 2 * byte, 0].flatMap((token) => [run(0), run(token)]));
    return chunkOf(
      "numbers",
      size,
      byte,
      [RANS, 0, stride - 1, 0, ...columns.flat()],
      [...edges, ...streams],
    );
  };

/** The model for numbers, with nothing to mix, which takes no time. */
export const idleMixing: Leaf = (size, byte) => {
  const column = [0, U8, MULTIPLE, 1, 0, 2 * byte, ABSENT, ABSENT, ABSENT];
  return chunkOf("mixing", size, byte, [RANS, 1, 0, 0, 0, ...column, 0, 0], []);
};

/** The model for numbers, with rows, the largest dictionaries and all five series in each column. It lacks its spans. */
export const emptyMixing =
  (stride: number): Leaf =>
  (size, byte) => {
    const count = div(size, stride);
    const series = [2, 0, 0, 4, 0, 0, 1, 0b1010];
    const dictionary = [DICTIONARY, ...varint(Math.min(count, 2 ** 16)), ...series, ...series];
    const columns = span(0, stride - 1).flatMap((offset) =>
      [offset, U8, dictionary, 0, 0, series, series, series].flat(),
    );
    const fields = [RANS, 1, 0, stride - 1, ...varint(div(count, 4)), ...columns, 0, 0];
    return chunkOf("mixing", size, byte, fields, []);
  };

/** Four masks, whose parts total 8 times the size. `last` is at depth 3, and is decoded when all the others have been. */
export function largestNesting(zeros: Chunk, last: Chunk): Chunk {
  const shown = (values: Chunk) => masked([255], zeros, values);
  return masked([255], shown(zeros), shown(shown(last)));
}

/** Columns with the most entries and the longest streams, and with empty parts up to `count` sources. The last is `inner`. */
export function crowdedColumns(inner: Chunk, count: number): Chunk {
  const { size, original } = inner;
  const columns: ColumnPlan[] = [
    { kind: "none", next: 0, suffix: [original[0]] },
    { kind: "words", entries: size + 4096 },
  ];
  const sources = sourcesOf(columns, [
    ...new Array(4).fill({ how: BY_TAPE, spare: original }),
    ...new Array(count - 6).fill({ how: PART }),
    { how: PART, spare: original },
  ]);
  const part = (bytes: Uint8Array) => (bytes.length === size ? inner : stored(bytes));
  return columnsChunk(sources, original, { part, block: () => ({ kind: "run" }) });
}
