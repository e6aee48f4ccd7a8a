// Decoding a candidate, which may or may not be a chunk, without knowing its offset.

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
import { type FoundChunk, type SeekableInput, unlessRefused } from "./headers.js";
import { DECODE_TIME, LEAST_DECODE_RATE, PARSE_RATE } from "./tuning.js";

/** Roughly the nanoseconds that a byte of a message takes. */
const MESSAGE_COST = 16;

/** Damaged input, and the dictionary that its messages may start from. */
export interface DamagedInput extends SeekableInput {
  dictionary: Dictionary | undefined;
}

export interface Decoded {
  chunk: FoundChunk;
  /** The bytes that the checksum covers. Decoding another chunk overwrites them. */
  bytes: Uint8Array;
  checksum: number | undefined;
}

/** Whether the fields and blocks of a coded chunk fit together. That takes little time, whatever the method. */
function isWellFormed(input: SeekableInput, { kind, size, bodyPosition, bodySize }: FoundChunk): boolean {
  const parse = (): boolean => {
    const { layout, blocks } = openBody(loadChunk({ kind, size }, input.read(bodyPosition, bodySize)));
    for (const _stream of layout.streams) for (const _block of blocks.nextStream());
    return true;
  };
  return unlessRefused(() => withMemory(size, parse)) ?? false;
}

/** The body of a chunk that lies within the input. It is valid until the next read. */
export function readChunk(
  input: SeekableInput,
  chunk: FoundChunk,
): { body: Uint8Array; checksum: number | undefined } {
  const { bodyPosition, bodySize, end, checked } = chunk;
  const rest = input.read(bodyPosition, end - bodyPosition);
  const checksum = checked ? new DataView(rest.buffer, rest.byteOffset).getInt32(bodySize, true) : undefined;
  return { body: rest.subarray(0, bodySize), checksum };
}

/** Decodes a chunk that needs no earlier one, and does not verify it. */
export function decode(input: DamagedInput, chunk: FoundChunk): Decoded | undefined {
  const { kind, size, position, end } = chunk;
  if (end > input.size || kind === NEXT_MESSAGE) return undefined;
  const { body, checksum } = readChunk(input, chunk);
  const bytes = unlessRefused(() =>
    kind === FIRST_MESSAGE
      ? new HistoryDecoder(input.dictionary).decode(body, size)
      : decodeChunk({ kind, size, position, start: 0, checksum: undefined, seed: 0 }, body),
  );
  return bytes && { chunk, bytes, checksum };
}

/** `decode`, if the budget's `account` allows. A quick parse comes first, so junk is not charged for a whole decoding. */
export function decodeWithin(
  budget: Budget,
  account: string,
  input: DamagedInput,
  chunk: FoundChunk,
): Decoded | undefined {
  const [parsing, decoding] = [`parse ${account}`, `decode ${account} ${chunk.kind}`];
  const timePerByte = isMessage(chunk.kind) ? MESSAGE_COST : decodingCost(chunk);
  const rate = Math.max(LEAST_DECODE_RATE, DECODE_TIME / timePerByte);
  if (chunk.end > input.size || budget.left(decoding, rate) <= 0) return undefined;
  if (chunk.kind !== STORED && !isMessage(chunk.kind)) {
    if (budget.left(parsing, PARSE_RATE) <= 0) return undefined;
    budget.spend(parsing, chunk.bodySize);
    if (!isWellFormed(input, chunk)) return undefined;
  }
  budget.spend(decoding, chunk.size);
  return decode(input, chunk);
}

/** The offset seeds the checksum, so this shows both that the bytes are right and that they belong there. */
export function checksumFitsAt({ bytes, checksum }: Decoded, offset: number): boolean {
  const isInKernelMemory = bytes.buffer === heap.buffer;
  return (
    (isInKernelMemory
      ? kernels.xxh64Low(bytes.byteOffset, bytes.length, offset)
      : checksumOf(bytes, offset)) === checksum
  );
}

/** In a linked frame, whether the checksum fits with any of the possible seeds. That says nothing of the offset. */
export function fitsSomeLink(decoded: Decoded): boolean {
  for (let link = 0; link < LINKS; link++) if (checksumFitsAt(decoded, link)) return true;
  return false;
}
