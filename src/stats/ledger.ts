// Accounting for every bit of one order-0 encoding, by reading back what the encoder wrote.

import type { Settings } from "../api/options.js";
import { floorLog2 } from "../base/bits.js";
import { heap16, withMemory } from "../base/memory.js";
import { loadChunk } from "../container/chunk-body.js";
import { type Chunk, FrameReader } from "../container/reader.js";
import { encodePiece, type Piece } from "../container/writer.js";
import type { Block } from "../entropy/blocks/reader.js";
import { type Codec, type Coder, codecFor, type Tables } from "../entropy/codecs/index.js";
import { boundBits, entropyBits, modelBits } from "../entropy/reference/bounds.js";
import { STORED } from "../methods/kinds.js";
import { openBody } from "../select/body.js";
import { countBytes, SYMBOLS } from "./histograms.js";

/**
 * The output is `payloadBits + tableBits + containerBits`, and the payload is the input's entropy
 * `- splitGainBits + storedLossBits + roundingBits + redundancyBits`.
 */
export interface BitAccount {
  /** Streams with their final states but without their padding, and 8 for each stored byte. */
  payloadBits: number;
  /** Stored tables, and the byte of each run. */
  tableBits: number;
  /** Headers, checksums, padding and the end marker. */
  containerBits: number;
  /** The payload of an ideal coder under the same tables. A stored byte costs 8, and a run nothing. */
  modelBits: number;
  /** The paper's limit on `payloadBits`, or null for a coder that it proves none for. */
  boundBits: number | null;
  /** How far the blocks' own entropies, added up, lie below that of the whole input. */
  splitGainBits: number;
  /** What stored blocks cost above their entropy. */
  storedLossBits: number;
  /** What the stored frequencies cost above the blocks' exact counts. */
  roundingBits: number;
  /** `payloadBits - modelBits`. It can be negative: a coder may be lucky with the order of the symbols. */
  redundancyBits: number;
  blocks: number;
  /** The bytes that went through the coder, being neither stored nor in a run. */
  codedBytes: number;
  /** Every r that some block has, in ascending order. */
  tableLogs: number[];
}

/** One codec's run at order 0. */
export type CodecStats = Coder & BitAccount;

/** A padded stream starts with zero bits and a one bit. */
function paddingBits(codec: Codec, tableLog: number, payload: Uint8Array): number {
  return codec.states(tableLog).padded ? floorLog2(payload[0] & -payload[0]) + 1 : 0;
}

/** Where the true value cannot be negative, but sums of logarithms can make it seem so. */
function excess(larger: number, smaller: number): number {
  return Math.max(0, larger - smaller);
}

export class Ledger {
  private readonly settings: Settings;
  private readonly codec: Codec;
  private readonly reader = new FrameReader();
  private readonly tableLogs = new Set<number>();
  private readonly sums = {
    output: 0,
    payload: 0,
    tables: 0,
    model: 0,
    bound: 0,
    entropy: 0,
    storedLoss: 0,
    rounding: 0,
  };
  private blocks = 0;
  private codedBytes = 0;

  /** The settings must ask for order 0 and no transform. */
  constructor(settings: Settings) {
    this.settings = settings;
    this.codec = codecFor(settings.coder);
  }

  /** At order 0 a piece with a place becomes exactly one chunk. */
  add(piece: Piece): void {
    const output = encodePiece(piece, this.settings).slice();
    this.sums.output += 8 * output.length;
    for (const chunk of this.reader.push(output))
      withMemory(piece.bytes.length, () => this.addChunk(chunk, piece.bytes));
  }

  close(inputEntropyBits: number): CodecStats {
    this.reader.end();
    const { coder } = this.settings;
    const { output, payload, tables, model, bound, entropy, storedLoss, rounding } = this.sums;
    const isBounded = boundBits([], [1], coder) !== null;
    return {
      ...coder,
      payloadBits: payload,
      tableBits: tables,
      containerBits: output - payload - tables,
      modelBits: model,
      boundBits: isBounded ? bound : null,
      splitGainBits: excess(inputEntropyBits, entropy),
      storedLossBits: storedLoss,
      roundingBits: rounding,
      redundancyBits: payload - model,
      blocks: this.blocks,
      codedBytes: this.codedBytes,
      tableLogs: [...this.tableLogs].sort((a, b) => a - b),
    };
  }

  private addChunk({ header, body }: Chunk, original: Uint8Array): void {
    if (header.kind === STORED) {
      this.addStored(original);
      return;
    }
    for (const block of openBody(loadChunk(header, body)).blocks.nextStream()) {
      const bytes = original.subarray(block.start, block.start + block.length);
      if (block.tables) this.addCoded(block, block.tables, bytes);
      else if (block.kind === "run") this.addRun(block);
      else this.addStored(bytes);
    }
  }

  /** Storing is exact coding under a flat table, so it meets its model and its bound with equality. */
  private addStored(bytes: Uint8Array): void {
    const { sums } = this;
    const bits = 8 * bytes.length;
    const entropy = entropyBits(countBytes(bytes));
    sums.payload += bits;
    sums.model += bits;
    sums.bound += bits;
    sums.entropy += entropy;
    sums.storedLoss += excess(bits, entropy);
    this.blocks++;
  }

  /** The byte of a run is a table of one symbol, under which the payload is empty. */
  private addRun({ payload }: Block): void {
    this.sums.tables += 8 * payload.length;
    this.blocks++;
  }

  private addCoded(block: Block, tables: Tables, bytes: Uint8Array): void {
    const { sums, codec } = this;
    const counts = countBytes(bytes);
    const frequencies = heap16.subarray(tables.frequencies >> 1, (tables.frequencies >> 1) + SYMBOLS);
    const entropy = entropyBits(counts);
    const model = modelBits(counts, frequencies);
    // States are stored without their leading one, so this is the sum of floor(log2 w_n) over the lanes, and the
    // paper's limit on log2 w_n applies as it stands.
    sums.payload += 8 * block.payload.length - paddingBits(codec, tables.tableLog, block.payload);
    sums.bound += boundBits(counts, frequencies, codec.coder, block.lanes) ?? 0;
    sums.tables += 8 * block.tableBytes;
    sums.model += model;
    sums.entropy += entropy;
    sums.rounding += excess(model, entropy);
    this.tableLogs.add(tables.tableLog);
    this.codedBytes += block.length;
    this.blocks++;
  }
}
