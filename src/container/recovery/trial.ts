// Decoding what may or may not be a chunk, without knowing its offset.

import { kernels } from "../../base/digest/generated/checksum.js";
import { checksumOf } from "../../base/digest/index.js";
import { heap, withMemory } from "../../base/memory.js";
import { HistoryDecoder } from "../../history/decoder.js";
import type { Dictionary } from "../../history/dictionary.js";
import { STORED } from "../../methods/kinds.js";
import { openBody } from "../../select/body.js";
import { loadChunk } from "../chunk-body.js";
import { decodeChunk, decodingCost } from "../chunk-decoder.js";
import { FIRST_MESSAGE, isMessage, LINKS, NEXT_MESSAGE } from "../format.js";
import type { Budget } from "./budget.js";
import { type ChunkMark, type Source, unlessRefused } from "./marks.js";

/** For each byte passed: the bytes that may be parsed, the nanoseconds of decoding, and the least that those buy. */
const PARSE_RATE = 256;
const DECODE_TIME = 64;
const LEAST_DECODE_RATE = 4;

/** Roughly the nanoseconds that a byte of a message takes. */
const MESSAGE_COST = 16;

/** Damaged input, and the dictionary that its messages may start from. */
export interface Evidence extends Source {
  dictionary: Dictionary | undefined;
}

export interface Decoded {
  chunk: ChunkMark;
  /** What the checksum is of. The next trial overwrites them. */
  bytes: Uint8Array;
  checksum: number | undefined;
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

/** The body of a chunk that lies within the input, lent until the next read. */
export function readChunk(
  source: Source,
  chunk: ChunkMark,
): { body: Uint8Array; checksum: number | undefined } {
  const { bodyPosition, bodySize, end, checked } = chunk;
  const rest = source.read(bodyPosition, end - bodyPosition);
  const checksum = checked ? new DataView(rest.buffer, rest.byteOffset).getInt32(bodySize, true) : undefined;
  return { body: rest.subarray(0, bodySize), checksum };
}

/** Decodes a chunk that needs no earlier one, and does not verify it. */
export function decode(source: Evidence, chunk: ChunkMark): Decoded | undefined {
  const { kind, size, position, end } = chunk;
  if (end > source.size || kind === NEXT_MESSAGE) return undefined;
  const { body, checksum } = readChunk(source, chunk);
  const bytes = unlessRefused(() =>
    kind === FIRST_MESSAGE
      ? new HistoryDecoder(source.dictionary).decode(body, size)
      : decodeChunk({ kind, size, position, start: 0, checksum: undefined, seed: 0 }, body),
  );
  return bytes && { chunk, bytes, checksum };
}

/** `decode`, if the budget for candidates of this `merit` allows. Only what is well formed is charged for in full. */
export function decodeWithin(
  budget: Budget,
  merit: string,
  source: Evidence,
  chunk: ChunkMark,
): Decoded | undefined {
  const [parsing, decoding] = [`parse ${merit}`, `decode ${merit} ${chunk.kind}`];
  const rate = Math.max(
    LEAST_DECODE_RATE,
    DECODE_TIME / (isMessage(chunk.kind) ? MESSAGE_COST : decodingCost(chunk)),
  );
  if (chunk.end > source.size || budget.left(decoding, rate) <= 0) return undefined;
  if (chunk.kind !== STORED && !isMessage(chunk.kind)) {
    if (budget.left(parsing, PARSE_RATE) <= 0) return undefined;
    budget.spend(parsing, chunk.bodySize);
    if (!isWellFormed(source, chunk)) return undefined;
  }
  budget.spend(decoding, chunk.size);
  return decode(source, chunk);
}

/** The offset seeds the checksum, so this shows both that the bytes are right and that they belong there. */
export function belongsAt({ bytes, checksum }: Decoded, offset: number): boolean {
  const isAtHand = bytes.buffer === heap.buffer;
  return (
    (isAtHand ? kernels.xxh64Low(bytes.byteOffset, bytes.length, offset) : checksumOf(bytes, offset)) ===
    checksum
  );
}

/** In a linked frame, whether the bytes are right after a chunk of some size. It says nothing of their place. */
export function fitsSomeLink(decoded: Decoded): boolean {
  for (let link = 0; link < LINKS; link++) if (belongsAt(decoded, link)) return true;
  return false;
}
