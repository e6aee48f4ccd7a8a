import { expect } from "vitest";
import { withMemory } from "../../src/base/memory.js";
import { loadChunk } from "../../src/container/chunk-body.js";
import { FrameReader } from "../../src/container/reader.js";
import { compress, decompress } from "../../src/index.js";
import { STORED } from "../../src/methods/kinds.js";
import { openBody } from "../../src/select/body.js";
import { firstDifference } from "../inputs.js";

/** Compresses, checks the round trip, and tells what the encoder chose. */
export function encode(input, options) {
  const bytes = compress(input, options);
  expect(firstDifference(decompress(bytes), input)).toBe(-1);
  const chunks = Array.from(new FrameReader().push(bytes));
  const bodies = chunks
    .filter(({ header }) => header.kind !== STORED)
    .map(({ header, body }) =>
      withMemory(header.size, () => {
        const { layout, blocks } = openBody(loadChunk(header, body));
        return { layout, blocks: layout.streams.flatMap(() => [...blocks.nextStream()]) };
      }),
    );
  const blocks = bodies.flatMap((body) => body.blocks);
  return {
    size: bytes.length,
    parts: bodies.flatMap(({ layout }) => layout.parts ?? []),
    chunks: chunks.map(({ header }) => header),
    layouts: bodies.map(({ layout }) => layout.description),
    rawBytes: bodies.reduce((sum, { layout }) => sum + layout.rawBytes, 0),
    blocks,
    kinds: blocks.map(({ kind }) => kind),
  };
}
