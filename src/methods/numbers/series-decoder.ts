// From streams of tokens, and raw bits, to residuals.

import { corrupt } from "../../base/errors.js";
import { type Address, allocate, scoped } from "../../base/memory.js";
import type { RunningContexts, StreamShape } from "../../entropy/blocks/stream.js";
import {
  type EarlierValue,
  NEAREST_NEIGHBOUR,
  type Series,
  scaleCount,
} from "../../transforms/numbers/format.js";
import { kernels } from "../../transforms/numbers/generated/decoder.js";
import { allocateTokens, listNeighbours, tokenTable } from "../../transforms/numbers/steps.js";
import type { NextStream } from "../decoder.js";

/** The most contexts that are made at a time, so that they stay in the cache. */
const CONTEXT_SPAN = 1 << 13;

export function streamsOf(series: Series | undefined, name: string, length: number): StreamShape[] {
  if (!series) return [];
  const { context } = series;
  if (!context) return [{ name, length }];
  if ("neighbours" in context) return [{ name, length, context: "by neighbours" }];
  return [
    { name: "scales", length: scaleCount(length, context.scaleLog) },
    { name, length, context: "by scale" },
  ];
}

/** Hands out the residuals of a series in order, a span at a time. */
export class SeriesReader {
  private readonly series: Series;
  private readonly table: Address;
  private tokens: Address;
  private position = 0;
  private left: number;

  constructor(series: Series, tokens: Address, count: number) {
    this.series = series;
    this.table = tokenTable(kernels, series);
    this.tokens = tokens;
    this.left = count;
  }

  /** A damaged series reads past its raw bits by at most four bytes for each of `count`, and is then refused. */
  read(residuals: Address, count: number): void {
    const { raw, precision, frequentValues } = this.series;
    this.position = kernels.expand(
      this.tokens,
      residuals,
      count,
      this.table,
      precision,
      frequentValues.length,
      raw.address,
      this.position,
    );
    this.tokens += count;
    this.left -= count;
    const used = (this.position + 7) >> 3;
    if (used > raw.length || (this.left === 0 && used < raw.length))
      throw corrupt("the raw bits of numbers do not match their tokens");
  }
}

/** Decodes the tokens of a chunk's series, in order. */
export class TokenDecoder {
  private readonly next: NextStream;
  /** The longest lag of any neighbour. */
  private readonly reach: number;
  /** Those of the series so far that have a token for each record. */
  private readonly earlier: Address[] = [];

  constructor(next: NextStream, reach: number) {
    this.next = next;
    this.reach = reach;
  }

  decode(series: Series | undefined, count: number, perRecord: boolean): SeriesReader | undefined {
    if (!series) return undefined;
    const { context } = series;
    const tokens = allocateTokens(count, perRecord ? this.reach : 0);
    if (perRecord) this.earlier.push(tokens);
    scoped(() => {
      if (!context) this.next(tokens);
      else if ("scaleLog" in context) this.next(tokens, this.byScale(context.scaleLog, count));
      else this.next(tokens, this.byNeighbours(context.neighbours, count));
    });
    return new SeriesReader(series, tokens, count);
  }

  private byScale(scaleLog: number, count: number): RunningContexts {
    const scales = allocate(scaleCount(count, scaleLog));
    this.next(scales);
    const address = allocate(count);
    const fill = (start: number): void =>
      kernels.spreadScales(
        scales + (start >> scaleLog),
        address + start,
        Math.min(CONTEXT_SPAN, count - start),
        scaleLog,
      );
    return { address, span: CONTEXT_SPAN, fill };
  }

  private byNeighbours(neighbours: EarlierValue[], count: number): RunningContexts {
    const nearest = Math.min(
      CONTEXT_SPAN,
      ...neighbours.filter(({ back }) => back === 0).map(({ lag }) => lag),
    );
    const span = nearest - (nearest % NEAREST_NEIGHBOUR);
    const list = listNeighbours(neighbours, this.earlier);
    const address = allocate(count);
    const fill = (start: number): void =>
      kernels.sumNeighbours(list, neighbours.length, address, start, Math.min(span, count - start));
    return { address, span, fill };
  }
}
