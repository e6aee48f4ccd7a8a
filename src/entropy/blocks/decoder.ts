import { type Address, heap, scoped } from "../../base/memory.js";
import { buildDecoders, decodeStatic, popSymbols, readPayload } from "../codecs/decoder.js";
import { type Codec, type Coding, NO_CONTEXTS, type Tables } from "../codecs/index.js";
import { decodeAdaptive } from "./adaptive.js";
import { allocateLanes, fromCodingOrder } from "./coding-order.js";
import { decodePairs } from "./pair-decoder.js";
import type { Block } from "./reader.js";
import type { RunningContexts } from "./stream.js";

function decodeOrder1(coding: Coding, payload: Uint8Array): void {
  const { count, lanes } = coding;
  const symbols = allocateLanes(count, lanes);
  decodeStatic({ ...coding, symbols, contexts: symbols - lanes }, payload);
  fromCodingOrder(symbols, coding.symbols, count, lanes);
}

/** Decodes the streams of one chunk. */
export class BlockDecoder {
  private readonly codec: Codec;
  /** The block whose tables the codec has built. */
  private built: Block | undefined;
  /** Where the contexts of the stream being decoded end, so far. */
  private filled = 0;

  constructor(codec: Codec) {
    this.codec = codec;
  }

  decodeStream(
    blocks: Iterable<Block>,
    target: Address,
    contexts: Address | RunningContexts = NO_CONTEXTS,
  ): void {
    this.filled = 0;
    for (const block of blocks) {
      this.decodeBlock(block, target + block.start, contexts);
      if (typeof contexts === "object") this.fillUpTo(block.start + block.length, contexts);
    }
  }

  private decodeBlock(block: Block, symbols: Address, contexts: Address | RunningContexts): void {
    const { kind, tables, lanes, length, payload } = block;
    if (!tables) {
      if (kind === "run") heap.fill(payload[0], symbols, symbols + length);
      else heap.set(payload, symbols);
      return;
    }
    const coding: Coding = {
      codec: this.codec,
      tables,
      lanes,
      symbols,
      contexts: NO_CONTEXTS,
      count: length,
    };
    if (kind === "order1") scoped(() => decodeOrder1(coding, payload));
    else if (tables.pairs) decodePairs(coding, tables.pairs, payload);
    else if (kind === "adaptive") decodeAdaptive(coding, block.rate, payload);
    else if (kind !== "context") decodeStatic(coding, payload, this.needsBuilding(block, tables));
    else if (typeof contexts === "object") this.decodeInSpans(block, coding, contexts);
    else decodeStatic({ ...coding, contexts: contexts + block.start }, payload);
    this.built = block;
  }

  /** A repeated table is built again only to suit other lanes, for a block that is long enough to pay for that. */
  private needsBuilding({ lanes, length }: Block, tables: Tables): boolean {
    return tables !== this.built?.tables || (lanes !== this.built.lanes && length >> tables.tableLog > 0);
  }

  private decodeInSpans({ start, length, payload }: Block, coding: Coding, contexts: RunningContexts): void {
    const target = coding.symbols - start;
    readPayload({ ...coding, contexts: contexts.address + start }, payload, () => {
      buildDecoders(coding);
      for (let at = start, end = start + length; at < end; at = this.filled) {
        this.fillUpTo(at + 1, contexts);
        popSymbols(this.codec, target + at, contexts.address + at, Math.min(this.filled, end) - at);
      }
    });
  }

  private fillUpTo(end: number, contexts: RunningContexts): void {
    for (; this.filled < end; this.filled += contexts.span) contexts.fill(this.filled);
  }
}
