import type { Codec } from "../codecs/index.js";
import { decodeStatic, type Stream } from "../codecs/stream.js";
import { corrupt } from "../errors.js";
import { heap, kernels, NO_CONTEXTS } from "../kernels/index.js";
import { BODY, DATA, LANES } from "../kernels/layout.js";
import { decodeAdaptive } from "../model/adaptive.js";
import { fromCodingOrder } from "../model/contexts.js";
import { looseBytes, type Planes, planesOf, undoLayout } from "../model/layout.js";
import { type Block, readBody } from "./body.js";
import type { ChunkHeader } from "./reader.js";

function decodeBlock(block: Block, codec: Codec, planes: Planes): void {
  const { tableLog, lanes, length, payload } = block;
  const bytes = planes.address + block.plane * planes.length + block.start;
  const stream: Stream = { codec, tableLog, lanes, symbols: bytes, contexts: NO_CONTEXTS, count: length };
  switch (block.kind) {
    case "stored":
      heap.set(payload, bytes);
      break;
    case "run":
      heap.fill(payload[0], bytes, bytes + length);
      break;
    case "order0":
    case "repeat":
      decodeStatic(stream, block.newTables, payload);
      break;
    case "order1":
      decodeStatic({ ...stream, symbols: LANES, contexts: LANES - lanes }, block.newTables, payload);
      fromCodingOrder(bytes, length, lanes);
      break;
    case "crossPlane":
      decodeStatic({ ...stream, contexts: bytes + planes.length }, block.newTables, payload);
      break;
    case "adaptive":
      decodeAdaptive(stream, block.rate, payload);
  }
}

function decodeBody({ kind, size }: ChunkHeader, body: Uint8Array): void {
  heap.set(body, BODY);
  const { codec, layout, loose, blocks } = readBody(kind, size, heap.subarray(BODY, BODY + body.length));
  const planes = planesOf(layout, size);
  for (const block of blocks) decodeBlock(block, codec, planes);
  undoLayout(layout, size);
  if (layout.kind === "records") {
    const [before, after] = looseBytes(layout, size);
    before.set(loose.subarray(0, before.length));
    after.set(loose.subarray(before.length));
  }
}

/** Decodes and verifies a chunk. Returns its wanted bytes as a view of kernel memory, which the next call overwrites. */
export function decodeChunk(header: ChunkHeader, body: Uint8Array): Uint8Array {
  const { kind, size, offset, checksum } = header;
  if (kind === "stored") heap.set(body, DATA);
  else decodeBody(header, body);
  if (checksum !== undefined && kernels.xxh64Low(DATA, size, offset) !== checksum) {
    throw corrupt(`the chunk that starts at byte ${header.start} of the original fails its checksum`);
  }
  return heap.subarray(DATA + header.keepFrom, DATA + header.keepTo);
}
