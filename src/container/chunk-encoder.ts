import { varint } from "../blocks/bytes.js";
import { encodeStreams } from "../blocks/encoder.js";
import { BlockWriter } from "../blocks/writer.js";
import { codecFor } from "../codecs/index.js";
import {
  type Address,
  allocate,
  bytesOf,
  copyIn,
  heap,
  type Span,
  scoped,
  withMemory,
} from "../kernels/memory.js";
import { type Choice, choose, chunksOf, MOST_SLICES, slicesOf, worthTrying } from "../methods/choose.js";
import { CHECKSUM_BYTES, CHUNK_HAS_CHECKSUM, MAX_FRAMING, STORED_CHUNK } from "./format.js";
import { kernels } from "./generated/checksum.js";
import type { Settings } from "./settings.js";

/** Writes a body, and returns its length. Gives up once that reaches the room. */
function writeBody(chunk: Span, choice: Choice, room: Span, settings: Settings): number {
  const { fields, streams, codec = codecFor(settings.coder) } = choice.encode(chunk);
  const writer = new BlockWriter(room);
  writer.append([codec.tag]);
  for (const part of fields) writer.append(part);
  encodeStreams(streams, codec, settings, writer);
  return writer.length;
}

/** Appends the chunks of one piece to each other. */
class ChunkWriter {
  readonly output: Span;
  private readonly settings: Settings;
  /** The address that the frame's first byte would have. */
  private readonly origin: Address;

  constructor(piece: Span, offset: number, mostChunks: number, settings: Settings) {
    this.output = { address: allocate(piece.length + mostChunks * MAX_FRAMING), length: 0 };
    this.settings = settings;
    this.origin = piece.address - offset;
  }

  /** Appends the smallest of the ways that are worth trying. With none, the chunk is stored. */
  append(chunk: Span, choices: Choice[]): void {
    const target = this.output.address + this.output.length;
    let best = this.write(target, chunk, choices[0]);
    for (const choice of choices.slice(1)) {
      if (!worthTrying(choice, 8 * best, chunk, this.settings)) break;
      scoped(() => {
        const spare = allocate(chunk.length + MAX_FRAMING);
        const length = this.write(spare, chunk, choice);
        if (length < best) heap.copyWithin(target, spare, spare + length);
        best = Math.min(best, length);
      });
    }
    if (this.settings.checksum) {
      const checksum = kernels.xxh64Low(chunk.address, chunk.length, chunk.address - this.origin);
      for (let i = 0; i < CHECKSUM_BYTES; i++) heap[target + best++] = checksum >> (8 * i);
    }
    this.output.length += best;
  }

  /** Writes a header and a body, stored if that is no larger. Returns their length. */
  private write(target: Address, chunk: Span, choice: Choice | undefined): number {
    const { settings } = this;
    const size = chunk.length;
    const sizeField = varint(size);
    // The body need not move if its size takes as many bytes as the chunk's.
    const room = { address: target + 1 + 2 * sizeField.length, length: size };
    const bodySize = choice ? scoped(() => writeBody(chunk, choice, room, settings)) : size;
    const bodyField = varint(bodySize);
    const coded = choice && bodySize + bodyField.length < size;
    const header = coded ? [choice.kind].concat(sizeField, bodyField) : [STORED_CHUNK].concat(sizeField);
    if (settings.checksum) header[0] |= CHUNK_HAS_CHECKSUM;
    const { address, length } = coded ? { address: room.address, length: bodySize } : chunk;
    if (address !== target + header.length)
      heap.copyWithin(target + header.length, address, address + length);
    heap.set(header, target);
    return header.length + length;
  }
}

/**
 * Encodes a piece of the input, which starts `offset` bytes into its frame, as one chunk or more. The result is
 * a view of kernel memory, which the next call overwrites.
 */
export function encodePiece(bytes: Uint8Array, offset: number, settings: Settings): Uint8Array {
  return withMemory(bytes.length, () => {
    const piece = copyIn(bytes);
    const parts = chunksOf(piece, settings);
    const writer = new ChunkWriter(piece, offset, parts.length * MOST_SLICES, settings);
    for (const part of parts) {
      scoped(() => {
        const choices = choose(part, settings);
        for (const slice of slicesOf(part, choices)) writer.append(slice, choices);
      });
    }
    // Callers leave room for one chunk's framing, which several that are all stored would outgrow.
    if (writer.output.length > bytes.length + MAX_FRAMING) {
      writer.output.length = 0;
      writer.append(piece, []);
    }
    return bytesOf(writer.output);
  });
}
