// Reading headers at any place in a damaged file. Nearly every place has none, so unlike FrameReader this never throws.

import { AnsError } from "../../base/errors.js";
import { MAX_CHUNK } from "../../base/zones.js";
import { MAX_MESSAGE } from "../../history/format.js";
import { COPIES, STORED } from "../../methods/kinds.js";
import { decoders } from "../../select/generated/decoders.js";
import { FRAME_HEADER_BYTES } from "../foreign.js";
import {
  CHECKSUM_BYTES,
  CHUNK_HAS_CHECKSUM,
  END_MARKER,
  FIRST_MESSAGE,
  isMessage,
  MAGIC,
  MAX_FRAME_HEADER,
  NEXT_MESSAGE,
  shortBodyOf,
  VERSION,
} from "../format.js";
import { type FrameHeader, parseFrameHeader } from "../frame-header.js";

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
  header: FrameHeader;
}

/** Its end, after body and checksum, may lie beyond that of the input. */
export interface ChunkMark extends Extent {
  type: "chunk";
  checked: boolean;
  /** A short message counts as the next, which it is unless it opens its frame. */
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
/** Those of the chunks that can be decoded without the ones before. */
export const kinds = [STORED, COPIES, FIRST_MESSAGE, ...decoders.map(({ kind }) => kind)];

/** For each byte, whether a frame or such a chunk can start with it. */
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

export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof AnsError && (error.code === "CORRUPT" || error.code === "UNSUPPORTED"))
      return undefined;
    throw error;
  }
}

function parseFrameMark(bytes: Uint8Array, position: number): FrameMark | undefined {
  if (bytes[MAGIC.length] !== VERSION) return undefined;
  const parser = parseFrameHeader(bytes[MAGIC.length + 1]);
  for (let end = FRAME_HEADER_BYTES; end <= bytes.length; end++) {
    const { done, value: header } = parser.next(bytes[end - 1]);
    if (done) return { type: "frame", position, end: position + end, header };
  }
  return undefined;
}

/** What `bytes`, which are at `position` in the input, claim to start with. */
export function parseMark(bytes: Uint8Array, position: number): Mark | undefined {
  const first = bytes[0];
  if (MAGIC.every((byte, index) => bytes[index] === byte))
    return unlessRefused(() => parseFrameMark(bytes, position));
  const [size, afterSize] = varintAt(bytes, 1);
  if (first === END_MARKER)
    return size >= 0 ? { type: "end", position, end: position + afterSize, total: size } : undefined;
  const shortBody = shortBodyOf(first & ~CHUNK_HAS_CHECKSUM);
  const kind = shortBody ? NEXT_MESSAGE : first & ~CHUNK_HAS_CHECKSUM;
  const [bodySize, body] =
    kind === STORED || shortBody ? [shortBody || size, afterSize] : varintAt(bytes, afterSize);
  const most = isMessage(kind) ? MAX_MESSAGE : kinds.includes(kind) ? MAX_CHUNK : 0;
  if (!(bodySize >= 1 && bodySize <= size && size <= most)) return undefined;
  const checked = first >= CHUNK_HAS_CHECKSUM;
  const bodyPosition = position + body;
  const end = bodyPosition + bodySize + (checked ? CHECKSUM_BYTES : 0);
  return { type: "chunk", position, end, checked, kind, size, bodyPosition, bodySize, tag: bytes[body] };
}

export function markAt(source: Source, position: number): Mark | undefined {
  return position < source.size ? parseMark(source.read(position, MAX_FRAME_HEADER), position) : undefined;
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
function closesFrame(source: Source, { end }: Extent): boolean {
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

/** One place in a hundred looks like a header by chance. This many in a row do not. */
export const CONVINCING_RUN = 4;

/** Whether what follows a frame's header bears out its length, which a damaged flag would change. */
export function isWholeHeader(source: Source, frame: FrameMark): boolean {
  if (frame.end === frame.position + FRAME_HEADER_BYTES) return true;
  const first = markAt(source, frame.end);
  if (first?.type !== "chunk")
    return first?.type === "end" && first.total === 0 && closesFrame(source, first);
  const { count, closed, chunks } = followRun(source, first, CONVINCING_RUN);
  const last = chunks[count - 1];
  return closed || count === CONVINCING_RUN || (last.end <= source.size && closesFrame(source, last));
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
