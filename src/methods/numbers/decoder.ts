import { type Address, allocate, heap } from "../../base/memory.js";
import type { StreamShape } from "../../entropy/blocks/stream.js";
import { describe } from "../../transforms/numbers/describe.js";
import type { Column, Header } from "../../transforms/numbers/format.js";
import { seriesOf } from "../../transforms/numbers/format.js";
import { readHeader } from "../../transforms/numbers/read-header.js";
import { recordCount } from "../../transforms/numbers/shape.js";
import type { Decoder, NextStream } from "../decoder.js";
import { ColumnDecoder, Scratch } from "./column-decoder.js";
import { streamsOf, TokenDecoder } from "./series-decoder.js";

/** Records are restored this many at a time, so that their values stay in the cache. */
const spanFor = (stride: number): number => (stride <= 16 ? 2048 : stride <= 64 ? 1024 : 256);

function columnStreams({ mode, entries, residuals, corrections }: Column, count: number): StreamShape[] {
  return [
    ...entries.flatMap((series) => streamsOf(series, "dictionary", "size" in mode ? mode.size : 0)),
    ...streamsOf(residuals, "residuals", count),
    ...corrections.flatMap((series) => streamsOf(series, "corrections", count)),
  ];
}

/** The longest lag at which a term reads each column. */
function valueReaches(columns: Column[]): number[] {
  const reaches = columns.map(() => 0);
  columns.forEach(({ predictor }, index) => {
    for (const { back, lag } of "terms" in predictor ? predictor.terms : [])
      reaches[index - back] = Math.max(reaches[index - back], lag);
  });
  return reaches;
}

function tokenReach(columns: Column[]): number {
  const neighbours = columns
    .flatMap(seriesOf)
    .flatMap(({ context }) => (context && "neighbours" in context ? context.neighbours : []));
  return Math.max(0, ...neighbours.map(({ lag }) => lag));
}

function restoreRecords(
  { stride, columns }: Header,
  count: number,
  records: Address,
  next: NextStream,
): void {
  const scratch = new Scratch(spanFor(stride));
  const tokens = new TokenDecoder(next, tokenReach(columns));
  const reaches = valueReaches(columns);
  const decoders = columns.map(
    (column, index) => new ColumnDecoder(column, count, reaches[index], tokens, scratch),
  );
  for (let start = 0; start < count; start += scratch.span) {
    const length = Math.min(scratch.span, count - start);
    for (let index = 0; index < decoders.length; index++) {
      decoders[index].restore(length, decoders, index);
      decoders[index].write(records + start * stride, stride, length);
    }
    for (const decoder of decoders) decoder.advance();
  }
}

export const decoder: Decoder = {
  cost: 4,
  open(reader, size) {
    const header = readHeader(reader, size);
    const { head, stride, columns } = header;
    const count = recordCount(header, size);
    const edgeBytes = size - count * stride;
    return {
      description: describe(header),
      streams: [
        { name: "edges", length: edgeBytes },
        ...columns.flatMap((column) => columnStreams(column, count)),
      ],
      rawBytes: columns.flatMap(seriesOf).reduce((sum, { raw }) => sum + raw.length, 0),
      restore(output, next) {
        const edges = allocate(edgeBytes);
        next(edges);
        restoreRecords(header, count, output + head, next);
        heap.copyWithin(output, edges, edges + head);
        heap.copyWithin(output + head + count * stride, edges + head, edges + edgeBytes);
      },
    };
  },
};
