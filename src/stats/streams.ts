// Accounting for every bit of what `compress` wrote, stream by stream, by decoding it.

import { sum } from "../base/lists.js";
import { type Address, allocate, bytesOf, scoped, withMemory } from "../base/memory.js";
import { chunkDecoderOf, loadChunk } from "../container/chunk-body.js";
import { isMessage } from "../container/format.js";
import type { Chunk } from "../container/reader.js";
import { BlockDecoder } from "../entropy/blocks/decoder.js";
import type { Block } from "../entropy/blocks/reader.js";
import { entropyBits } from "../entropy/reference/bounds.js";
import { decoder as columns } from "../methods/columns/decoder.js";
import { restoreTraced } from "../methods/columns/trace.js";
import type { NextStream } from "../methods/decoder.js";
import { STORED } from "../methods/kinds.js";
import { type Coded, openBody, restore } from "../select/body.js";
import { type Amount, ColumnLedger } from "./columns.js";
import { countBytes } from "./histograms.js";
import { huffmanBits } from "./huffman.js";

/** The streams of one name, added up over the chunks. */
export interface StreamStats {
  name: string;
  symbols: number;
  /** At order 0; contexts and blocks can go below it. Null for steps that each have a model of their own. */
  entropyBits: number | null;
  /** Under one optimal prefix code for each stream, without its table. */
  huffmanBits: number | null;
  payloadBits: number;
  tableBits: number;
}

export class StreamLedger {
  /** Data that no stream carries: stored chunks, and a method's raw bits. */
  rawBits = 0;
  readonly columns = new ColumnLedger();
  private readonly byName = new Map<string, StreamStats>();

  get streams(): StreamStats[] {
    return [...this.byName.values()];
  }

  add({ header, body }: Chunk): void {
    if (isMessage(header.kind)) {
      const messages = this.named("message bytes");
      messages.symbols += header.size;
      messages.payloadBits += 8 * body.length;
      return;
    }
    withMemory(header.size, () => this.addCoded(loadChunk(header, body), allocate(header.size)));
  }

  /** Restores a chunk or a part. Returns how much of it has been entered as columns. */
  private addCoded(coded: Coded, output: Address): Amount {
    if (coded.kind !== STORED) return scoped(() => this.addBody(coded, output));
    this.rawBits += 8 * coded.size;
    restore(coded, output);
    return { bytes: 0, bits: 0 };
  }

  private addBody(coded: Coded, output: Address): Amount {
    const { codec, layout, parts, blocks } = openBody(coded);
    const restored = parts.map(({ size }) => ({ address: allocate(size), length: size }));
    const entered = parts.map((part, index) => this.addCoded(part, restored[index].address));
    const inParts = { bytes: sum(entered, ({ bytes }) => bytes), bits: sum(entered, ({ bits }) => bits) };
    this.rawBits += 8 * layout.rawBytes;
    if (layout.ownCoding) {
      const steps = this.named("adaptive steps");
      steps.symbols += layout.ownCoding.steps;
      steps.payloadBits += 8 * layout.ownCoding.bytes;
    }
    const decoder = new BlockDecoder(codec);
    const streams: number[] = [];
    const next: NextStream = (address, contexts) => {
      const { name, length } = layout.streams[streams.length];
      const stream = this.named(name);
      const before = stream.payloadBits + stream.tableBits;
      decoder.decodeStream(tallied(blocks.nextStream(), stream), address, contexts);
      streams.push(stream.payloadBits + stream.tableBits - before);
      const counts = Array.from(countBytes(bytesOf({ address, length })));
      stream.symbols += length;
      stream.entropyBits = (stream.entropyBits ?? 0) + entropyBits(counts);
      stream.huffmanBits = (stream.huffmanBits ?? 0) + huffmanBits(counts);
    };
    if (chunkDecoderOf(coded.kind) !== columns) {
      layout.restore(output, next, restored);
      return inParts;
    }
    const text = { address: output, length: coded.size };
    const trace = restoreTraced(coded.body, text, next, restored, {
      parts: parts.map(({ body }) => 8 * body.length),
      streams,
    });
    const whole = { bytes: coded.size, bits: 8 * coded.body.length };
    this.columns.add(text, trace, { bytes: whole.bytes - inParts.bytes, bits: whole.bits - inParts.bits });
    return whole;
  }

  private named(name: string): StreamStats {
    const stream = this.byName.get(name) ?? {
      name,
      symbols: 0,
      entropyBits: null,
      huffmanBits: null,
      payloadBits: 0,
      tableBits: 0,
    };
    this.byName.set(name, stream);
    return stream;
  }
}

function* tallied(blocks: Iterable<Block>, stream: StreamStats): Generator<Block> {
  for (const block of blocks) {
    // The byte of a run is a table of one symbol.
    if (block.kind === "run") stream.tableBits += 8;
    else stream.payloadBits += 8 * block.payload.length;
    stream.tableBits += 8 * block.tableBytes;
    yield block;
  }
}
