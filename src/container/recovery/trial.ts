// Decoding what may or may not be a chunk, without knowing its offset.

import { AnsError } from "../../errors.js";
import { withMemory } from "../../kernels/memory.js";
import { loadChunk, openBody } from "../../methods/body.js";
import { STORED } from "../../methods/method.js";
import { decodeChunk, decodingCost } from "../chunk-decoder.js";
import { kernels } from "../generated/checksum.js";
import type { ChunkHeader } from "../reader.js";
import type { Budget } from "./budget.js";
import type { ChunkMark, Source } from "./marks.js";

/** For each byte passed: the bytes that may be parsed, the nanoseconds of decoding, and the least that those buy. */
const PARSE_RATE = 256;
const DECODE_TIME = 64;
const LEAST_DECODE_RATE = 4;

export interface Decoded {
  chunk: ChunkMark;
  /** A view of kernel memory, which the next trial overwrites. */
  bytes: Uint8Array;
  checksum: number | undefined;
}

function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof AnsError && (error.code === "CORRUPT" || error.code === "UNSUPPORTED"))
      return undefined;
    throw error;
  }
}

/** Whether the fields and blocks of a coded chunk fit together. That takes little time, whatever the method. */
function isWellFormed(source: Source, { kind, size, bodyPosition, bodySize }: ChunkMark): boolean {
  const parse = (): boolean => {
    const { layout, blocks } = openBody(loadChunk({ kind, size }, source.read(bodyPosition, bodySize)));
    for (const _stream of layout.streams) for (const _block of blocks.nextStream());
    return true;
  };
  return unlessRefused(() => withMemory(size, parse)) ?? false;
}

function headerOf({ kind, size, bodySize, position, end }: ChunkMark): ChunkHeader {
  const place = { position, totalSize: end - position, offset: 0, start: 0 };
  return { kind, size, bodySize, ...place, checksum: undefined, keepFrom: 0, keepTo: size };
}

/** Decodes a chunk and does not verify it. */
export function decode(source: Source, chunk: ChunkMark): Decoded | undefined {
  const { bodyPosition, bodySize, end, checked } = chunk;
  if (end > source.size) return undefined;
  const rest = source.read(bodyPosition, end - bodyPosition);
  const checksum = checked ? new DataView(rest.buffer, rest.byteOffset).getInt32(bodySize, true) : undefined;
  return unlessRefused(() => ({
    chunk,
    bytes: decodeChunk(headerOf(chunk), rest.subarray(0, bodySize)),
    checksum,
  }));
}

/** `decode`, if the budget for candidates of this `merit` allows. Only what is well formed is charged for in full. */
export function decodeWithin(
  budget: Budget,
  merit: string,
  source: Source,
  chunk: ChunkMark,
): Decoded | undefined {
  const [parsing, decoding] = [`parse ${merit}`, `decode ${merit} ${chunk.kind}`];
  const rate = Math.max(LEAST_DECODE_RATE, DECODE_TIME / decodingCost(headerOf(chunk)));
  if (chunk.end > source.size || budget.left(decoding, rate) <= 0) return undefined;
  if (chunk.kind !== STORED) {
    if (budget.left(parsing, PARSE_RATE) <= 0) return undefined;
    budget.spend(parsing, chunk.bodySize);
    if (!isWellFormed(source, chunk)) return undefined;
  }
  budget.spend(decoding, chunk.size);
  return decode(source, chunk);
}

/** The offset seeds the checksum, so this shows both that the bytes are right and that they belong there. */
export function belongsAt({ bytes, checksum }: Decoded, offset: number): boolean {
  return kernels.xxh64Low(bytes.byteOffset, bytes.length, offset) === checksum;
}
