// Reading the body of a chunk, and those of the parts within it.
import { ByteReader } from "../base/bytes.js";
import { corrupt, unsupported } from "../base/errors.js";
import { type Address, allocate, bytesOf, heap, type Span, scoped } from "../base/memory.js";
import { BlockDecoder } from "../entropy/blocks/decoder.js";
import { BlockReader } from "../entropy/blocks/reader.js";
import { type Codec, codecByTag } from "../entropy/codecs/index.js";
import type { Decoder, Layout } from "../methods/decoder.js";
import { STORED } from "../methods/kinds.js";
import { decoders } from "./generated/decoders.js";

/** Parts nest at most `MAX_DEPTH` deep, and add up to at most `MAX_PART_GROWTH` times the size of their chunk. */
export const MAX_DEPTH = 3;
export const MAX_PART_GROWTH = 8;

/** A chunk or a part, not yet opened. */
export interface Coded {
  kind: number;
  /** Given only for a kind that is not in the registry: that of copies, which lie in a layer above. */
  decoder?: Decoder;
  size: number;
  body: Span;
  depth: number;
  /** The bytes that the parts of its chunk may still claim. */
  allowance: { left: number };
}

export interface Body {
  codec: Codec;
  layout: Layout;
  parts: Coded[];
  blocks: BlockReader;
}

export function decoderOf(kind: number): Decoder {
  const method = decoders.find((method) => method.kind === kind);
  if (!method) throw unsupported(`chunk kind ${kind}`);
  return method.decoder;
}

function readPart(reader: ByteReader, size: number, { size: most, depth, allowance }: Coded): Coded {
  allowance.left -= size;
  if (depth === MAX_DEPTH) throw corrupt("a chunk's parts lie too deep");
  if (size > most || allowance.left < 0) throw corrupt("a chunk's parts are too large for it");
  const kind = size === 0 ? STORED : reader.byte();
  if (kind !== STORED) decoderOf(kind);
  const length = kind === STORED ? size : reader.varint();
  if (length > size) throw corrupt(`a part of ${size} bytes claims a body of ${length}`);
  return { kind, size, body: reader.span(length), depth: depth + 1, allowance };
}

/** Reads a body that is not stored, up to its first stream. */
export function openBody(coded: Coded): Body {
  const reader = new ByteReader(bytesOf(coded.body));
  const tag = reader.byte();
  const codec = codecByTag(tag);
  if (!codec) throw unsupported(`codec ${tag}`);
  const layout = (coded.decoder ?? decoderOf(coded.kind)).open(reader, coded.size, codec);
  const parts = (layout.parts ?? []).map((size) => readPart(reader, size, coded));
  return { codec, layout, parts, blocks: new BlockReader(reader, codec, layout.streams) };
}

/** Writes the original at `output`. It may run 64 bytes over. */
export function restore(coded: Coded, output: Address): void {
  const { address, length } = coded.body;
  if (coded.kind === STORED) heap.copyWithin(output, address, address + length);
  else scoped(() => restoreBody(openBody(coded), output));
}

/** Parts come first, since decoding one overwrites the coder's tables. */
function restoreBody({ codec, layout, parts, blocks }: Body, output: Address): void {
  const restored = parts.map((part) => {
    const address = allocate(part.size);
    restore(part, address);
    return { address, length: part.size };
  });
  const decoder = new BlockDecoder(codec);
  layout.restore(
    output,
    (target, contexts) => decoder.decodeStream(blocks.nextStream(), target, contexts),
    restored,
  );
}
