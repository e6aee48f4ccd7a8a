// The steps that both directions take alike. Each has them in its own module of kernels.
import { type Address, allocate, heap, heap32 } from "../../base/memory.js";
import type { EarlierValue, Mode, Series } from "./format.js";
import type { Kernels } from "./generated/decoder.js";
import { isFloat, type NumberType } from "./shape.js";

type Shared = Pick<Kernels, "buildTokenTable" | "lookedUp" | "multiples" | "promoted" | "scaled">;

const TOKEN_ENTRY_BYTES = 8;
export const TOKEN_TABLE_BYTES = 256 * TOKEN_ENTRY_BYTES;

/** What each token stands for: see assembly/tokens.ts. */
export function tokenTable(kernels: Shared, series: Pick<Series, "precision" | "frequentValues">): Address {
  const table = allocate(TOKEN_TABLE_BYTES);
  kernels.buildTokenTable(table, series.precision);
  series.frequentValues.forEach((residual, rank) => {
    heap32.set([residual, 0], (table + (255 - rank) * TOKEN_ENTRY_BYTES) >> 2);
  });
  return table;
}

/** Room for tokens, after the `reach` zeros that neighbours find before the first. */
export function allocateTokens(count: number, reach: number): Address {
  const zeros = allocate(reach + count);
  heap.fill(0, zeros, zeros + reach);
  return zeros + reach;
}

/** The list that `sumNeighbours` takes. `tokens` ends with the series whose neighbours these are. */
export function listNeighbours(neighbours: EarlierValue[], tokens: Address[]): Address {
  const list = allocate(4 * neighbours.length);
  heap32.set(
    neighbours.map(({ back, lag }) => tokens[tokens.length - 1 - back] - lag),
    list >> 2,
  );
  return list;
}

/** All ones if a factor applies to the magnitude of a word, and so to a float's mantissa whatever its sign. */
export function mirrorOf(mode: Mode, type: NumberType): bigint {
  return mode.kind === "multiple" && isFloat(type) ? -1n : 0n;
}

/** Writes the wide words that values stand for, before their corrections. Only a dictionary has `entries`. */
export function approximate(
  kernels: Shared,
  { mode, field, entries }: { mode: Mode; field: NumberType; entries: Address },
  values: Address,
  words: Address,
  count: number,
): void {
  if ("factor" in mode) kernels.multiples(values, words, count, BigInt(mode.factor), mirrorOf(mode, field));
  else if ("size" in mode) kernels.lookedUp(values, words, count, entries, mode.size);
  else if ("scale" in mode)
    kernels.scaled(values, words, count, mode.scale, mode.kind === "quotient", field.width === 4);
  else kernels.promoted(values, words, count);
}
