// Reading headers at any position in a damaged file. Nearly every position has none, so unlike FrameReader this never throws.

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
import { CHUNKS_KEPT, CONVINCING_CHAIN, CONVINCING_PADDING } from "./tuning.js";

/** Compressed input that can be read in any order. */
export interface SeekableInput {
  readonly size: number;
  /** Gives fewer bytes only at the end. They are valid until the next read. `length` is at most a chunk with its framing. */
  read(position: number, length: number): Uint8Array;
}

interface Extent {
  position: number;
  end: number;
}

export interface FoundFrame extends Extent {
  type: "frame";
  header: FrameHeader;
}

/** Its end, after body and checksum, may lie beyond that of the input. */
export interface FoundChunk extends Extent {
  type: "chunk";
  checked: boolean;
  /** A short message is given as NEXT_MESSAGE. That is wrong only at offset 0, where frame.ts corrects it. */
  kind: number;
  size: number;
  bodyPosition: number;
  bodySize: number;
  /** The first byte of the body. */
  tag: number;
}

export interface FoundEnd extends Extent {
  type: "end";
  total: number;
}

export type FoundHeader = FoundFrame | FoundChunk | FoundEnd;

const LONGEST_VARINT = 8;
/** The kinds of chunk that can be decoded without the ones before. */
export const independentKinds = [STORED, COPIES, FIRST_MESSAGE, ...decoders.map(({ kind }) => kind)];

/** For each byte, whether a frame or such a chunk can start with it. */
export const canStart: readonly boolean[] = Array.from(
  { length: 256 },
  (_, byte) => byte === MAGIC[0] || independentKinds.includes(byte & ~CHUNK_HAS_CHECKSUM),
);

/** A varint and the index after it. The value is NaN, which fails every comparison, if the bytes are not one. */
export function varintAt(bytes: Uint8Array, at: number): [value: number, next: number] {
  let value = 0;
  for (let index = 0; index < LONGEST_VARINT; index++) {
    const byte = bytes[at + index];
    value += (byte & 127) * 128 ** index;
    const isPadded = byte === 0 && index > 0;
    if (byte < 128) return [isPadded || !Number.isSafeInteger(value) ? NaN : value, at + index + 1];
  }
  return [NaN, at];
}

/** Undefined if `work` finds its input corrupt or unsupported. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof AnsError && (error.code === "CORRUPT" || error.code === "UNSUPPORTED"))
      return undefined;
    throw error;
  }
}

function parseFrame(bytes: Uint8Array, position: number): FoundFrame | undefined {
  if (bytes[MAGIC.length] !== VERSION) return undefined;
  const parser = parseFrameHeader(bytes[MAGIC.length + 1]);
  for (let end = FRAME_HEADER_BYTES; end <= bytes.length; end++) {
    const { done, value: header } = parser.next(bytes[end - 1]);
    if (done) return { type: "frame", position, end: position + end, header };
  }
  return undefined;
}

/** The header that `bytes` seem to start with. They are at `position` in the input. */
export function parseHeader(bytes: Uint8Array, position: number): FoundHeader | undefined {
  const first = bytes[0];
  if (MAGIC.every((byte, index) => bytes[index] === byte))
    return unlessRefused(() => parseFrame(bytes, position));
  const [size, afterSize] = varintAt(bytes, 1);
  if (first === END_MARKER)
    return size >= 0 ? { type: "end", position, end: position + afterSize, total: size } : undefined;
  const shortBody = shortBodyOf(first & ~CHUNK_HAS_CHECKSUM);
  const kind = shortBody ? NEXT_MESSAGE : first & ~CHUNK_HAS_CHECKSUM;
  const [bodySize, body] =
    kind === STORED || shortBody ? [shortBody || size, afterSize] : varintAt(bytes, afterSize);
  const most = isMessage(kind) ? MAX_MESSAGE : independentKinds.includes(kind) ? MAX_CHUNK : 0;
  if (!(bodySize >= 1 && bodySize <= size && size <= most)) return undefined;
  const checked = first >= CHUNK_HAS_CHECKSUM;
  const bodyPosition = position + body;
  const end = bodyPosition + bodySize + (checked ? CHECKSUM_BYTES : 0);
  return { type: "chunk", position, end, checked, kind, size, bodyPosition, bodySize, tag: bytes[body] };
}

export function headerAt(input: SeekableInput, position: number): FoundHeader | undefined {
  return position < input.size ? parseHeader(input.read(position, MAX_FRAME_HEADER), position) : undefined;
}

/** Chunks whose headers lead from one to the next. */
export interface Chain {
  /** The first CHUNKS_KEPT of them. */
  chunks: FoundChunk[];
  /** The number of all that were followed, and the sum of their original sizes. */
  count: number;
  size: number;
  /** The end marker that they lead to, if it could be theirs. */
  end: FoundEnd | undefined;
  /** Whether padding, a frame or the end of the input follows that marker. */
  isEndConfirmed: boolean;
}

/** An end marker is a zero and a number, which is common by chance. A real one is followed by padding, a frame or nothing. */
function closesFrame(input: SeekableInput, { end }: Extent): boolean {
  const after = input.read(end, CONVINCING_PADDING);
  const next = after.findIndex((byte) => byte !== 0);
  return next < 0 || headerAt(input, end + next)?.type === "frame";
}

/** Follows at most `limit` chunks, starting with `first`. */
export function followChain(input: SeekableInput, first: FoundChunk, limit = CHUNKS_KEPT): Chain {
  const chain: Chain = { chunks: [], count: 0, size: 0, end: undefined, isEndConfirmed: false };
  let next: FoundHeader | undefined = first;
  while (chain.count < limit && next?.type === "chunk" && next.checked === first.checked) {
    if (chain.count++ < CHUNKS_KEPT) chain.chunks.push(next);
    chain.size += next.size;
    next = headerAt(input, next.end);
  }
  if (next?.type === "end" && next.total >= chain.size)
    return { ...chain, end: next, isEndConfirmed: closesFrame(input, next) };
  return chain;
}

/** Whether chunks start where a frame's header seems to end. A damaged flag would change the header's length. */
export function isWholeHeader(input: SeekableInput, frame: FoundFrame): boolean {
  if (frame.end === frame.position + FRAME_HEADER_BYTES) return true;
  const first = headerAt(input, frame.end);
  if (first?.type !== "chunk") return first?.type === "end" && first.total === 0 && closesFrame(input, first);
  const { count, isEndConfirmed, chunks } = followChain(input, first, CONVINCING_CHAIN);
  const last = chunks[count - 1];
  return isEndConfirmed || count === CONVINCING_CHAIN || (last.end <= input.size && closesFrame(input, last));
}

/** Padding is read this many bytes at a time. */
const PADDING_STEP = 1 << 12;

/** The first position from `position` on that is not a zero. */
export function afterPadding(input: SeekableInput, position: number): number {
  for (let at = position; at < input.size; at += PADDING_STEP) {
    const index = input.read(at, PADDING_STEP).findIndex((byte) => byte !== 0);
    if (index >= 0) return at + index;
  }
  return input.size;
}

/** An end marker, no earlier than `floor`, that only padding separates from `position`. */
export function endBefore(input: SeekableInput, position: number, floor: number): FoundEnd | undefined {
  for (let top = position; top > floor; top -= PADDING_STEP) {
    const start = Math.max(floor, top - PADDING_STEP - LONGEST_VARINT);
    const bytes = input.read(start, top - start);
    const last = bytes.findLastIndex((byte) => byte !== 0);
    if (last < 0 || start + last < top - PADDING_STEP) continue;
    const first = bytes.lastIndexOf(END_MARKER, last);
    const header = first < 0 ? undefined : parseHeader(bytes.subarray(first), start + first);
    return header?.type === "end" && header.end === start + last + 1 ? header : undefined;
  }
  return undefined;
}
