// Reading headers at any place in a damaged file. Nearly every place has none, so unlike FrameReader this never throws.

import { MAX_CHUNK } from "../../kernels/zones.js";
import { decoders } from "../../methods/generated/decoders.js";
import { STORED } from "../../methods/method.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import {
  CHECKSUM_BYTES,
  CHUNK_HAS_CHECKSUM,
  END_MARKER,
  FLAG_CHECKSUM,
  MAGIC,
  MAX_FRAMING,
  VERSION,
} from "../format.js";

/** Compressed input that can be read in any order. */
export interface Source {
  readonly size: number;
  /** Fewer bytes only at the end. They are lent until the next read, and are at most a chunk with its framing. */
  read(position: number, length: number): Uint8Array;
}

interface Extent {
  position: number;
  end: number;
}

export interface FrameMark extends Extent {
  type: "frame";
  checked: boolean;
}

/** Its end, after body and checksum, may lie beyond that of the input. */
export interface ChunkMark extends Extent {
  type: "chunk";
  checked: boolean;
  kind: number;
  size: number;
  bodyPosition: number;
  bodySize: number;
  /** The first byte of the body. */
  tag: number;
}

export interface EndMark extends Extent {
  type: "end";
  total: number;
}

export type Mark = FrameMark | ChunkMark | EndMark;

const LONGEST_VARINT = 8;
export const kinds = [STORED, ...decoders.map(({ kind }) => kind)];

/** For each byte, whether a frame or a chunk can start with it. */
export const canStart: readonly boolean[] = Array.from(
  { length: 256 },
  (_, byte) => byte === MAGIC[0] || kinds.includes(byte & ~CHUNK_HAS_CHECKSUM),
);

/** A varint and the index after it. The value is NaN, which fails every comparison, if the bytes are not one. */
export function varintAt(bytes: Uint8Array, at: number): [value: number, next: number] {
  let value = 0;
  for (let index = 0; index < LONGEST_VARINT; index++) {
    const byte = bytes[at + index];
    value += (byte & 127) * 128 ** index;
    if (byte < 128)
      return [(byte > 0 || index === 0) && Number.isSafeInteger(value) ? value : NaN, at + index + 1];
  }
  return [NaN, at];
}

/** What `bytes`, which are at `position` in the input, claim to start with. */
export function parseMark(bytes: Uint8Array, position: number): Mark | undefined {
  const first = bytes[0];
  if (MAGIC.every((byte, index) => bytes[index] === byte)) {
    const [version, flags] = bytes.subarray(MAGIC.length);
    if (!(version === VERSION && flags <= FLAG_CHECKSUM)) return undefined;
    return { type: "frame", position, end: position + FRAME_HEADER_BYTES, checked: flags === FLAG_CHECKSUM };
  }
  const [size, afterSize] = varintAt(bytes, 1);
  if (first === END_MARKER)
    return size >= 0 ? { type: "end", position, end: position + afterSize, total: size } : undefined;
  const kind = first & ~CHUNK_HAS_CHECKSUM;
  const [bodySize, body] = kind === STORED ? [size, afterSize] : varintAt(bytes, afterSize);
  if (!(kinds.includes(kind) && bodySize >= 1 && bodySize <= size && size <= MAX_CHUNK)) return undefined;
  const checked = first !== kind;
  const bodyPosition = position + body;
  const end = bodyPosition + bodySize + (checked ? CHECKSUM_BYTES : 0);
  return { type: "chunk", position, end, checked, kind, size, bodyPosition, bodySize, tag: bytes[body] };
}

export function markAt(source: Source, position: number): Mark | undefined {
  return position < source.size ? parseMark(source.read(position, MAX_FRAMING), position) : undefined;
}

/** Chunks whose headers lead from one to the next. */
export interface Run {
  /** The first few. */
  chunks: ChunkMark[];
  /** Of all that were followed. */
  count: number;
  size: number;
  /** The end marker that they lead to, if it could be theirs. */
  end: EndMark | undefined;
  /** Whether what follows that marker bears it out. */
  closed: boolean;
}

const CHUNKS_KEPT = 32;

const PADDING_SEEN = 512;

/** A zero and a number are common enough by chance; but not before padding, a frame or the end of the input. */
function closesFrame(source: Source, { end }: EndMark): boolean {
  const after = source.read(end, PADDING_SEEN);
  const next = after.findIndex((byte) => byte !== 0);
  return next < 0 || markAt(source, end + next)?.type === "frame";
}

/** Follows at most `limit` chunks, starting with `first`. */
export function followRun(source: Source, first: ChunkMark, limit = CHUNKS_KEPT): Run {
  const run: Run = { chunks: [], count: 0, size: 0, end: undefined, closed: false };
  let next: Mark | undefined = first;
  while (run.count < limit && next?.type === "chunk" && next.checked === first.checked) {
    if (run.count++ < CHUNKS_KEPT) run.chunks.push(next);
    run.size += next.size;
    next = markAt(source, next.end);
  }
  if (next?.type === "end" && next.total >= run.size)
    return { ...run, end: next, closed: closesFrame(source, next) };
  return run;
}

const PADDING_STEP = 1 << 12;

/** The first place from `position` on that is not a zero. */
export function afterPadding(source: Source, position: number): number {
  for (let at = position; at < source.size; at += PADDING_STEP) {
    const index = source.read(at, PADDING_STEP).findIndex((byte) => byte !== 0);
    if (index >= 0) return at + index;
  }
  return source.size;
}

/** An end marker, no earlier than `floor`, that only padding separates from `position`. */
export function endBefore(source: Source, position: number, floor: number): EndMark | undefined {
  for (let top = position; top > floor; top -= PADDING_STEP) {
    const start = Math.max(floor, top - PADDING_STEP - LONGEST_VARINT);
    const bytes = source.read(start, top - start);
    const last = bytes.findLastIndex((byte) => byte !== 0);
    if (last < 0 || start + last < top - PADDING_STEP) continue;
    const first = bytes.lastIndexOf(END_MARKER, last);
    const mark = first < 0 ? undefined : parseMark(bytes.subarray(first), start + first);
    return mark?.type === "end" && mark.end === start + last + 1 ? mark : undefined;
  }
  return undefined;
}
