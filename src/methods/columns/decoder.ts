import type { ByteReader } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { sum } from "../../base/lists.js";
import { allocate, claimTables, type Span, scoped } from "../../base/memory.js";
import type { Decoder, NextStream } from "../decoder.js";
import { BY_TAPE, MAX_GROWTH, MAX_SOURCES, PART, STREAM } from "./format.js";
import { kernels } from "./generated/decoder.js";
import { Graph } from "./graph-reader.js";
import { NO_ENTRY, NO_FAULT, TAPE_ENDS, TOO_LONG, TOO_MANY_DECIMALS } from "./layout.js";
import { tapeContexts } from "./tape-contexts.js";

interface SourceHeader {
  length: number;
  how: number;
}

/** The kernel makes this many visits in a call, so that V8 can swap in optimised code. */
const VISITS = 1 << 12;

const FAULTS: Record<number, string> = {
  [TAPE_ENDS]: "a column reads past the end of its tape",
  [NO_ENTRY]: "a column of words has no such entry",
  [TOO_LONG]: "a chunk's columns run past its end",
  [TOO_MANY_DECIMALS]: "a float has too many decimals",
};

export function readSources(reader: ByteReader, size: number): SourceHeader[] {
  const count = reader.varint();
  if (count < 1 || count > MAX_SOURCES) throw corrupt(`a chunk of columns has ${count} sources`);
  const sources: SourceHeader[] = [];
  for (let index = 0; index < count; index++) {
    const length = reader.varint();
    if (length > size) throw corrupt("a source is longer than its chunk");
    const how = index === 0 ? PART : reader.varint();
    if (how > BY_TAPE && !(sources[index - how + BY_TAPE]?.length >= length))
      throw corrupt("a source takes its contexts from one that is missing or shorter");
    sources.push({ length, how });
  }
  if (sum(sources, ({ length, how }) => (how === PART ? 0 : length)) > MAX_GROWTH * size)
    throw corrupt("a chunk's streams are too long for its size");
  return sources;
}

/** Decodes the streams, and readies the kernel for the walk. Returns the graph, and where each source lies. */
export function beginWalk(
  sources: SourceHeader[],
  output: Span,
  next: NextStream,
  parts: Span[],
): { graph: Graph; spans: Span[] } {
  let part = 0;
  const spans = sources.map(({ length, how }) =>
    how === PART ? parts[part++] : { address: allocate(length), length },
  );
  const graph = new Graph(spans, output.length);
  sources.forEach(({ length, how }, index) => {
    const { address } = spans[index];
    if (how === STREAM) next(address);
    else if (how === BY_TAPE) scoped(() => next(address, tapeContexts(graph.tapeLengths[index], length)));
    else if (how !== PART) next(address, spans[index - how + BY_TAPE].address);
  });

  claimTables(kernels.tableBytes());
  kernels.beginWalk(output.address, output.length, graph.columns);
  return { graph, spans };
}

function restore(sources: SourceHeader[], output: Span, next: NextStream, parts: Span[]): void {
  beginWalk(sources, output, next, parts);
  for (let left = MAX_GROWTH * output.length; kernels.bytesLeft() > 0; left -= VISITS) {
    if (left <= 0) throw corrupt("a chunk's columns never fill it");
    const fault = kernels.walk(Math.min(left, VISITS));
    if (fault !== NO_FAULT) throw corrupt(FAULTS[fault]);
  }
}

export const decoder: Decoder = {
  cost: 4,
  open(reader, size) {
    const sources = readSources(reader, size);
    const streams = sources.filter(({ how }) => how !== PART);
    return {
      description: "columns",
      parts: sources.filter(({ how }) => how === PART).map(({ length }) => length),
      streams: streams.map(({ length, how }) => ({
        name: "symbols of columns",
        length,
        context: how === STREAM ? undefined : "by column",
      })),
      rawBytes: 0,
      restore: (address, next, parts) => restore(sources, { address, length: size }, next, parts),
    };
  },
};
