// docs/format/columns.md, "Header".

import { type Chunk, streamsOf } from "../blocks.js";
import type { ReadParts } from "../nesting.js";
import { check } from "../rules.js";
import { readGraph } from "./graph.js";
import { walk } from "./walk.js";

export const [PART, STREAM, BY_TAPE] = [0, 1, 2];

export interface Source {
  length: number;
  how: number;
  /** Where each of its tapes ends. */
  ends: number[];
  bytes?: Uint8Array;
}

export function readColumns(chunk: Chunk, size: number, readParts: ReadParts) {
  const sources = readSources(chunk, size);
  const parts = sources.filter(({ how }) => how === PART);
  const streams = sources.filter(({ how }) => how !== PART);
  const lengthOf = ({ length }: Source) => length;
  for (const [i, bytes] of readParts(parts.map(lengthOf), streams.some(lengthOf)).entries())
    parts[i].bytes = bytes;

  const columns = readGraph(sources, size, chunk.met);
  const nextStream = streamsOf(chunk, streams.map(lengthOf));
  for (const [i, source] of sources.entries()) {
    const contexts = contextsOf(sources, i);
    source.bytes ??= nextStream(contexts && { contextOf: (at) => contexts[at] });
  }
  return walk(columns, size, chunk.met);
}

function readSources({ body, met }: Chunk, size: number) {
  const count = body.varint();
  check(count >= 1 && count <= 4096, "columns-sources");
  if (count === 4096) met.add("columns most sources");
  const sources: Source[] = [];
  for (let i = 0, total = 0; i < count; i++) {
    const length = body.varint();
    check(length <= size, "columns-source-length");
    const how = i === 0 ? PART : body.varint();
    if (how > BY_TAPE) check(sources[i - (how - BY_TAPE)]?.length >= length, "columns-context-source");
    if (how !== PART) total += length;
    check(total <= 4 * size, "columns-streams-total");
    if (total === 4 * size) met.add("columns most streams");
    if (i > 0) met.add(`columns source ${["part", "stream", "by tape"][how] ?? "by source"}`);
    sources.push({ length, how, ends: [] });
  }
  return sources;
}

export function contextsOf(sources: Source[], i: number) {
  const { length, how, ends } = sources[i];
  if (how > BY_TAPE) return sources[i - (how - BY_TAPE)].bytes;
  if (how !== BY_TAPE) return undefined;
  const contexts = new Uint8Array(length);
  for (const [tape, start] of [0, ...ends].entries()) contexts.fill(tape % 256, start, ends[tape]);
  return contexts;
}
