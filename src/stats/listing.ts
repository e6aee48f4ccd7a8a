// Describing compressed data from its headers and tables, without decoding a payload.

import { sum } from "../base/lists.js";
import { scoped, withMemory } from "../base/memory.js";
import { loadChunk } from "../container/chunk-body.js";
import { FIRST_MESSAGE, isMessage } from "../container/format.js";
import { type FrameHeader, formatId } from "../container/frame-header.js";
import { type Chunk, type ChunkHeader, FrameReader, located } from "../container/reader.js";
import type { BlockKind } from "../entropy/blocks/format.js";
import { codecFor } from "../entropy/codecs/index.js";
import { ACCURACY } from "../history/format.js";
import { STORED } from "../methods/kinds.js";
import { type Coded, openBody } from "../select/body.js";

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
  /** The largest, if a frame has far copies from its own bytes. */
  window?: number;
  /** What patches start from, if there are any; the hash is XXH64, in hexadecimal. */
  bases?: { bytes: number; hash: string }[];
  /** Their ids in hexadecimal, if frames name any. */
  dictionaries?: string[];
  rsyncable?: true;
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

const PARTS_NAMED = 3;

type Described = Pick<ChunkSummary, "blocks" | "codec" | "method"> & { description: string };

/** The methods of the largest parts, in short. */
function summarizeParts(parts: Described[]): string {
  const names = [...new Set(parts.map(({ description, method }) => description.split(", ")[0] || method))];
  return `(${[...names.slice(0, PARTS_NAMED), ...(names.length > PARTS_NAMED ? ["…"] : [])].join("; ")})`;
}

function describe(coded: Coded): Described {
  if (coded.kind === STORED) return { blocks: 1, codec: null, method: blockNames.stored, description: "" };
  const { codec, layout, parts, blocks } = openBody(coded);
  const inner = parts
    .filter(({ size }) => size > 0)
    .map((part) => ({ ...scoped(() => describe(part)), length: part.body.length }))
    .sort((a, b) => b.length - a.length);
  const used = new Set<string>();
  let count = sum(inner, ({ blocks }) => blocks);
  let isCoded = layout.ownCoding !== undefined;
  for (const { context = "" } of layout.streams) {
    for (const { kind, tables } of blocks.nextStream()) {
      used.add(kind === "context" ? context : blockNames[kind]);
      isCoded ||= tables !== undefined;
      count++;
    }
  }
  const order = Object.values(blockNames);
  const names = [...used].sort((a, b) => order.indexOf(a) - order.indexOf(b)).join(", ");
  const { description } = layout;
  const worthNaming = inner.filter(({ length }) => length >= coded.body.length / 100);
  return {
    blocks: count,
    codec: isCoded ? codec.label : (inner.find(({ codec }) => codec)?.codec ?? null),
    method:
      inner.length > 0
        ? `${description} ${summarizeParts(worthNaming)}`
        : [description, names].filter(Boolean).join(": "),
    description,
  };
}

function describeMessage({ kind, frame }: ChunkHeader): Omit<Described, "description"> {
  const start = frame.dictionary === undefined ? "message" : "message, from the dictionary";
  const codec = codecFor({ codec: "rans", accuracy: ACCURACY }).label;
  return { blocks: 1, codec, method: kind === FIRST_MESSAGE ? start : "message, from those before" };
}

export class Lister {
  private readonly reader = new FrameReader(Infinity, undefined, (frame) => this.addFrame(frame));
  private readonly bases = new Map<bigint, { bytes: number; hash: string }>();
  private readonly dictionaries = new Set<string>();
  private readonly needs: Pick<Listing, "window" | "rsyncable"> = {};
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
      ...this.needs,
      ...(this.bases.size > 0 && { bases: [...this.bases.values()] }),
      ...(this.dictionaries.size > 0 && { dictionaries: [...this.dictionaries] }),
      codecs: [...this.codecs],
      methods,
    };
  }

  private addFrame({ window, base, dictionary, isLinked }: FrameHeader): void {
    if (window > (this.needs.window ?? 0)) this.needs.window = window;
    if (isLinked) this.needs.rsyncable = true;
    if (base)
      this.bases.set(base.hash, { bytes: base.length, hash: base.hash.toString(16).padStart(16, "0") });
    if (dictionary !== undefined) this.dictionaries.add(formatId(dictionary));
  }

  private summarize(chunk: Chunk): ChunkSummary {
    const { start, size, totalSize } = chunk.header;
    const place = { frame: this.reader.frames - 1, offset: start, bytes: size, compressedBytes: totalSize };
    try {
      const { blocks, codec, method } = isMessage(chunk.header.kind)
        ? describeMessage(chunk.header)
        : withMemory(size, () => describe(loadChunk(chunk.header, chunk.body)));
      return { ...place, blocks, codec, method };
    } catch (error) {
      throw located(error, chunk.header.position, chunk.body);
    }
  }
}
