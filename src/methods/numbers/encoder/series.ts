// From residuals to streams of tokens, and raw bits.

import { flatMap, least, spread, times } from "../../../base/lists.js";
import { type Address, allocate, heap, scoped } from "../../../base/memory.js";
import type { Stream } from "../../../entropy/blocks/stream.js";
import type { Grid } from "../../../transforms/numbers/encoder/features.js";
import type { Alphabet, Pricer, Window } from "../../../transforms/numbers/encoder/pricer.js";
import { RUN, sampleRuns } from "../../../transforms/numbers/encoder/sample.js";
import { type NumberSearch, sampleSize } from "../../../transforms/numbers/encoder/search.js";
import {
  type Context,
  type EarlierValue,
  NEAREST_NEIGHBOUR,
  type Series,
  scaleCount,
} from "../../../transforms/numbers/format.js";
import { kernels } from "../../../transforms/numbers/generated/encoder.js";
import { allocateTokens, listNeighbours, tokenTable } from "../../../transforms/numbers/steps.js";

/** Tokens are made this many at a time, so that their residuals are still in the cache for the raw bits. */
const SPAN = 1 << 13;
/** A sample of tokens is made of stretches this long. */
const WINDOW = 256;
/** An alphabet is chosen on at least so many tokens, and on `factor` times the usual share, to see the frequent values. */
const ALPHABET_SAMPLE = { fewest: 512, factor: 4 };
/** Contexts divide a sample among many tables, so it is this many times the usual share. Less misses some gains of 6%. */
const CONTEXT_SAMPLE_FACTOR = 2;
/** A scale for every 16 tokens follows changes closely, and one for every 64 costs less to store. */
const SCALE_LOGS = [4, 6];
/** Contexts slow the decoder as much as this many terms do. */
const CONTEXT_TERMS = 3;

/** A choice of context. Without one, the block layer's model is `hint`. */
interface Choice {
  context: Context | undefined;
  hint: "order0" | "order1" | "context";
}

function inSpans(count: number): Window[] {
  return times(Math.ceil(count / SPAN), (i) => ({
    start: i * SPAN,
    length: Math.min(SPAN, count - i * SPAN),
  }));
}

/** Sets of neighbours worth trying: in the rows above, and in the `earlier` series at the same place. */
function neighbourhoods({ row, frame }: Grid, earlier: number, search: NumberSearch): EarlierValue[][] {
  const around = (back: number, lags: number[]): EarlierValue[] => lags.map((lag) => ({ back, lag }));
  const backs = times(Math.min(earlier, search.fields), (i) => i + 1);
  const sets = backs.slice(0, 2 * search.closeFields).map((back) => around(back, [0]));
  if (earlier > 0) {
    const lags = earlier >= 4 ? [0, 1] : earlier >= 2 ? [0, 1, 2, 3] : [0, 1, 2, 3, 4, 5, 6, 7];
    sets.push(flatMap(backs.slice(0, 8 / lags.length), (back) => around(back, lags)));
  }
  if (earlier > 1) sets.push(flatMap(backs.slice(0, 2), (back) => around(back, [0])));
  if (row >= NEAREST_NEIGHBOUR + 2) {
    sets.push(around(0, [row - 2, row - 1, row, row, row + 1, row + 2, 2 * row - 1, 2 * row + 1]));
    if (earlier > 0)
      sets.push([...around(0, [row - 1, row, row + 1, 2 * row]), ...around(1, [0, 0, 1, row])]);
  }
  if (frame >= NEAREST_NEIGHBOUR + 2) {
    const above = row >= NEAREST_NEIGHBOUR + 2 ? [row - 1, row, row + 1, frame + row] : [];
    sets.push(around(0, [frame - 1, frame, frame, frame + 1, ...above]));
  }
  return sets;
}

/** Encodes the series of one chunk, in order, and collects their streams. */
export class SeriesEncoder {
  readonly streams: Stream[] = [];
  private readonly pricer: Pricer;
  private readonly search: NumberSearch;
  private readonly grid: Grid;
  /** The tokens of the series so far that have one for each record. */
  private readonly earlier: Address[] = [];

  constructor(pricer: Pricer, search: NumberSearch, grid: Grid) {
    this.pricer = pricer;
    this.search = search;
    this.grid = grid;
  }

  /** Returns undefined for residuals that are all 0. Up to fifteen after the last are overwritten. */
  encode(residuals: Address, count: number, perRecord: boolean): Series | undefined {
    heap.fill(0, residuals + 4 * count, residuals + 4 * (count + RUN - 1));
    const magnitudeBits = kernels.magnitudeBits(residuals, count);
    if (magnitudeBits < 0) return undefined;
    const alphabet = this.chooseAlphabet(residuals, count, magnitudeBits);
    const table = tokenTable(kernels, alphabet);
    const tokens = allocateTokens(count, Math.min(count, 2 * this.grid.row + this.grid.frame + 8));
    const raw = allocate(Math.ceil((count * magnitudeBits) / 8));
    let position = 0;
    this.pricer.load(alphabet);
    for (const { start, length } of inSpans(count)) {
      this.pricer.tokenize(residuals + 4 * start, tokens + start, length, alphabet);
      position = kernels.packRawBits(
        residuals + 4 * start,
        tokens + start,
        length,
        table,
        alphabet.precision,
        alphabet.frequentValues.length,
        raw,
        position,
      );
    }
    // The last scale may cover more tokens than there are.
    heap.fill(0, tokens + count, tokens + count + (1 << Math.max(...SCALE_LOGS)));
    if (perRecord) this.earlier.push(tokens);

    const contexts = allocate(count);
    const scales = allocate(scaleCount(count, Math.min(...SCALE_LOGS)));
    const { context, hint } = this.chooseContext(tokens, scales, contexts, count, table, perRecord);
    if (context) this.makeContexts(context, tokens, scales, contexts, inSpans(count));
    if (context && "scaleLog" in context)
      this.streams.push({ address: scales, length: scaleCount(count, context.scaleLog) });
    this.streams.push({ address: tokens, length: count, contexts: context && contexts, hint });
    const { precision, frequentValues } = alphabet;
    return { precision, frequentValues, context, raw: { address: raw, length: (position + 7) >> 3 } };
  }

  private chooseAlphabet(residuals: Address, count: number, magnitudeBits: number): Alphabet {
    return scoped(() => {
      const { fewest, factor } = ALPHABET_SAMPLE;
      const points = sampleSize(this.search, factor * count, fewest, this.search.tokens / 4);
      if (count <= points) return this.pricer.chooseAlphabet({ residuals, count, share: 1, magnitudeBits });
      const { starts, runs } = sampleRuns(0, count, points);
      const sample = {
        residuals: allocate(4 * points),
        count: runs * RUN,
        share: (runs * RUN) / count,
        magnitudeBits,
      };
      kernels.sampleValues(residuals, starts, runs, sample.residuals);
      return this.pricer.chooseAlphabet(sample);
    });
  }

  /** Returns where the windows' scales lie, if there are any. */
  private makeContexts(
    context: Context,
    tokens: Address,
    scales: Address,
    contexts: Address,
    windows: Window[],
  ): Window[] {
    if ("scaleLog" in context)
      return windows.map((window) => this.pricer.scale(tokens, scales, contexts, window, context.scaleLog));
    const list = listNeighbours(context.neighbours, this.earlier);
    for (const { start, length } of windows)
      kernels.sumNeighbours(list, context.neighbours.length, contexts, start, length);
    return [];
  }

  private chooseContext(
    tokens: Address,
    scales: Address,
    contexts: Address,
    count: number,
    table: Address,
    perRecord: boolean,
  ): Choice {
    const { pricer, search } = this;
    const wanted = sampleSize(search, CONTEXT_SAMPLE_FACTOR * count, search.fewestTokens, search.tokens);
    const windows =
      count <= wanted
        ? [{ start: 0, length: count }]
        : spread(Math.floor(count / WINDOW), Math.floor(wanted / WINDOW), 1).map((start) => ({
            start: start * WINDOW,
            length: WINDOW,
          }));
    const share = windows.reduce((sum, { length }) => sum + length, 0) / count;
    const sets = perRecord ? neighbourhoods(this.grid, this.earlier.length - 1, search) : [];
    const candidates: Context[] = [
      ...SCALE_LOGS.map((scaleLog) => ({ scaleLog })),
      ...sets.filter((set) => set.every(({ lag }) => lag < count)).map((neighbours) => ({ neighbours })),
    ];
    const choices: Choice[] = [
      { context: undefined, hint: "order0" },
      { context: undefined, hint: "order1" },
      ...candidates.map((context): Choice => ({ context, hint: "context" })),
    ];
    return least(choices, ({ context, hint }) => {
      if (hint === "order0")
        return pricer.price(tokens, 0, windows, table, share) * (1 - CONTEXT_TERMS * search.termPrice);
      if (!context) return pricer.price(tokens, tokens - 1, windows, table, share);
      const later = scoped(() => this.makeContexts(context, tokens, scales, contexts, windows)).map(
        ({ start, length }) => ({ start: start + 1, length: length - 1 }),
      );
      const groups = later.reduce((sum, { length }) => sum + length, 0);
      const side =
        groups > 0 ? pricer.price(scales, scales - 1, later, pricer.plainTable, share) / groups : 0;
      return pricer.price(tokens, contexts, windows, table, share) + side * (groups + later.length);
    });
  }
}
