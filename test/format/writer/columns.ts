// The method `columns`, from a plan in the words of docs/format/columns.md. Links are the numbers of columns.

import { COLUMN_KINDS } from "../decoder/columns/graph.js";
import { BY_TAPE, contextsOf, PART, type Source } from "../decoder/columns/sources.js";
import { CHUNK_KINDS } from "../decoder/methods.js";
import { codecOf } from "../decoder/payloads.js";
import { varint } from "./bits.js";
import { type BlockPlan, writeBlocks } from "./blocks.js";
import { type Chunk, stored, TANS } from "./chunks.js";
import { join } from "./frames.js";

type Bytes = string | number[] | Uint8Array;
type Whole = number | bigint;

/** Columns share a tape by having the same object. */
export interface TapePlan {
  source: number;
  bytes: number[];
}

export interface PiecePlan {
  prefix?: Bytes;
  place?: Whole;
  radix?: Whole;
  digits?: number;
  least?: number;
  decimals?: number;
  kept?: number;
  point?: number;
}

/** What is left out is 0, empty or the plainest choice. `next` is the column after, or column 0 after the last. */
export interface ColumnPlan {
  kind: (typeof COLUMN_KINDS)[number];
  next?: number;
  suffix?: Bytes;
  tapes?: (TapePlan | undefined)[];
  memory?: { bits: number; key?: number };
  twin?: number;
  slots?: number;
  entries?: number;
  links?: number[];
  width?: number;
  stores?: number;
  start?: Whole;
  step?: Whole;
  terms?: { link: number; weight: Whole }[];
  pieces?: PiecePlan[];
  point?: number;
}

export interface SourcePlan {
  how: number;
  /** Bytes after its last tape. */
  spare?: Bytes;
}

/** How each source is written; by default, stored. */
export interface Coding {
  codec?: number;
  part?: (bytes: Uint8Array) => Chunk;
  block?: (bytes: Uint8Array, hasContexts: boolean) => BlockPlan;
}

const TAPE_COUNTS = { none: 0, text: 1, words: 3, numbers: 1, floats: 3 };
const POINT = 46;

const listOf = (bytes: Bytes) => [...(typeof bytes === "string" ? Buffer.from(bytes, "latin1") : bytes)];
const signed = (value: Whole) => varint(Number(value < 0 ? -2n * BigInt(value) - 1n : 2n * BigInt(value)));
const string = (bytes: Bytes) => varint(bytes.length).concat(listOf(bytes));

export const tape = (bytes: Bytes, source = 1): TapePlan => ({ source, bytes: listOf(bytes) });

/** The bytes of these numbers in two's complement. */
export const wide = (width: number, values: Whole[]) =>
  values.flatMap((value) =>
    Array.from({ length: width }, (_, i) => Number((BigInt(value) >> BigInt(8 * i)) & 255n)),
  );

function pieceBytes(piece: PiecePlan) {
  const { prefix = "", place = 1, radix = 0, digits = 0, least = 1, decimals = 0 } = piece;
  const fraction = decimals > 0 ? [piece.kept ?? decimals, piece.point ?? POINT] : [];
  return [
    string(prefix),
    varint(Number(place)),
    varint(Number(radix)),
    digits,
    least,
    decimals,
    fraction,
  ].flat();
}

/** What its kind needs, after its tapes. */
function definition(column: ColumnPlan, number: number): number[] {
  const link = (to = number) => signed(to - number);
  const { bits = 0, key } = column.memory ?? {};
  const memory = bits > 0 ? [bits, ...link(key)] : [0];
  if (column.kind === "words") {
    const { twin, slots = 0, links, entries = links?.length ?? 0 } = column;
    const branches = links ? [1, ...links.flatMap((to) => link(to))] : [0];
    return [memory, link(twin), slots, varint(entries), branches].flat();
  }
  if (column.kind === "numbers") {
    const { width = 1, stores = 0, start = 0, step = 0, terms = [], pieces = [{}] } = column;
    const termBytes = terms.flatMap((term) => [...link(term.link), ...signed(term.weight)]);
    const lists = [terms.length, termBytes, pieces.length, pieces.flatMap(pieceBytes)];
    return [width, stores, memory, signed(start), signed(step), ...lists].flat();
  }
  return column.kind === "floats" ? [column.point ?? POINT] : [];
}

/** Every source with its bytes, the graph first. `plans` are for the others. */
export function sourcesOf(columns: ColumnPlan[], plans: SourcePlan[] = [{ how: PART }]): Source[] {
  const tapes: TapePlan[] = [];
  function tapeBytes(tape?: TapePlan) {
    if (!tape) return [0];
    if (tapes.includes(tape)) return varint(plans.length + tapes.length - tapes.indexOf(tape));
    tapes.push(tape);
    return [...varint(tape.source), ...varint(tape.bytes.length)];
  }
  const graph = columns.map((column, number) => [
    COLUMN_KINDS.indexOf(column.kind),
    ...signed((column.next ?? (number + 1) % columns.length) - number),
    ...string(column.suffix ?? ""),
    ...Array.from({ length: TAPE_COUNTS[column.kind] }, (_, i) => tapeBytes(column.tapes?.[i])).flat(),
    ...definition(column, number),
  ]);
  const others = plans.map(({ how, spare = [] }, i) => {
    const own = tapes.filter(({ source }) => source === i + 1).map(({ bytes }) => bytes);
    let end = 0;
    return sourceOf(
      join(...own, listOf(spare)),
      how,
      own.map(({ length }) => (end += length)),
    );
  });
  return [sourceOf(join(varint(columns.length), graph.flat())), ...others];
}

export const sourceOf = (bytes: Uint8Array, how = PART, ends: number[] = []): Source => ({
  length: bytes.length,
  how,
  ends,
  bytes,
});

const STORED_BLOCK = { kind: "stored" };

export function columnsChunk(sources: Source[], original: Uint8Array, coding: Coding = {}): Chunk {
  const { codec = TANS, part = stored, block = () => STORED_BLOCK } = coding;
  const [graph, ...others] = sources;
  const fields = [sources.length, graph.length, ...others.flatMap(({ length, how }) => [length, how])];
  const blocks = sources.flatMap(({ how, bytes }, i) => {
    if (how === PART || bytes.length === 0) return [];
    // Blocks take their contexts from the plane above.
    const planes = [bytes, (i >= how - BY_TAPE && contextsOf(sources, i)) || bytes];
    return writeBlocks(planes, [STORED_BLOCK, block(bytes, how >= BY_TAPE)], codecOf(codec)).slice(1);
  });
  return {
    kind: CHUNK_KINDS.indexOf("columns"),
    size: original.length,
    fields: [codec, ...fields.flatMap(varint)],
    parts: sources.filter(({ how }) => how === PART).map(({ bytes }) => part(bytes)),
    blocks,
    original,
  };
}
