// Describing compressed data from its headers and tables, without decoding a payload.

import type { BlockKind } from "../blocks/format.js";
import { openBody } from "../container/body.js";
import { STORED_CHUNK } from "../container/format.js";
import { type Chunk, FrameReader, located } from "../container/reader.js";
import { withMemory } from "../kernels/memory.js";

export interface ChunkSummary {
  /** Counted from 0. */
  frame: number;
  /** Where its bytes start in the original. */
  offset: number;
  bytes: number;
  compressedBytes: number;
  blocks: number;
  /** Null if nothing in it is coded. */
  codec: string | null;
  /** What the encoder chose, such as "2 planes, 16-bit delta: order 1, stored". */
  method: string;
}

export interface MethodTotal {
  method: string;
  chunks: number;
  bytes: number;
  compressedBytes: number;
}

export interface Listing {
  frames: number;
  chunks: number;
  blocks: number;
  bytes: number;
  compressedBytes: number;
  /** Whether every frame has checksums. */
  checksum: boolean;
  codecs: string[];
  /** The one that covers most bytes first. */
  methods: MethodTotal[];
}

/** In the order in which they are listed, after the blocks that take their name from their contexts. */
const blockNames: Record<Exclude<BlockKind, "context">, string> = {
  order1: "order 1",
  order0: "order 0",
  repeat: "order 0",
  pairs: "pairs",
  adaptive: "adaptive",
  run: "run",
  stored: "stored",
};

function describe({ header, body }: Chunk): Pick<ChunkSummary, "blocks" | "codec" | "method"> {
  if (header.kind === STORED_CHUNK) return { blocks: 1, codec: null, method: blockNames.stored };
  const { codec, layout, blocks } = openBody(header.kind, header.size, body);
  const used = new Set<string>();
  let count = 0;
  let coded = layout.ownCoding !== undefined;
  for (const { context = "" } of layout.streams) {
    for (const { kind, tables } of blocks.nextStream()) {
      used.add(kind === "context" ? context : blockNames[kind]);
      coded ||= tables !== undefined;
      count++;
    }
  }
  const order = Object.values(blockNames);
  const names = [...used].sort((a, b) => order.indexOf(a) - order.indexOf(b)).join(", ");
  const method = [layout.description, names].filter(Boolean).join(": ");
  return { blocks: count, codec: coded ? codec.label : null, method };
}

export class Lister {
  private readonly reader = new FrameReader();
  private readonly onChunk: ((summary: ChunkSummary, chunk: Chunk) => void) | undefined;
  private readonly codecs = new Set<string>();
  private readonly methods = new Map<string, MethodTotal>();
  private readonly totals = { chunks: 0, blocks: 0, bytes: 0, compressedBytes: 0 };

  constructor(onChunk?: (summary: ChunkSummary, chunk: Chunk) => void) {
    this.onChunk = onChunk;
  }

  push(bytes: Uint8Array): void {
    this.totals.compressedBytes += bytes.length;
    for (const chunk of this.reader.push(bytes)) {
      const summary = this.summarize(chunk);
      const { method, codec } = summary;
      const total = this.methods.get(method) ?? { method, chunks: 0, bytes: 0, compressedBytes: 0 };
      this.methods.set(method, total);
      total.chunks++;
      total.bytes += summary.bytes;
      total.compressedBytes += summary.compressedBytes;
      this.totals.chunks++;
      this.totals.blocks += summary.blocks;
      this.totals.bytes += summary.bytes;
      if (codec) this.codecs.add(codec);
      this.onChunk?.(summary, chunk);
    }
  }

  end(): Listing {
    this.reader.end();
    const methods = [...this.methods.values()].sort((a, b) => b.bytes - a.bytes);
    return {
      frames: this.reader.frames,
      ...this.totals,
      checksum: this.reader.checked,
      codecs: [...this.codecs],
      methods,
    };
  }

  private summarize(chunk: Chunk): ChunkSummary {
    const { start, size, totalSize } = chunk.header;
    const place = { frame: this.reader.frames - 1, offset: start, bytes: size, compressedBytes: totalSize };
    try {
      return { ...place, ...withMemory(size, () => describe(chunk)) };
    } catch (error) {
      throw located(error, chunk.header.position, chunk.body);
    }
  }
}
