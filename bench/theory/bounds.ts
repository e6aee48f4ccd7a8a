// Redundancy as measured, beside what the theorems allow. Nothing here depends on the machine.
import assert from "node:assert/strict";
import { formatNumber } from "../../src/cli/report/numbers.js";
import { codecFor } from "../../src/entropy/codecs/index.js";
import {
  boundBits,
  type Coder,
  encode,
  entropyBits,
  lowerBoundExample,
  shuffles,
} from "../../src/entropy/reference/index.js";
import { normalize } from "../../src/entropy/symbols/normalize.js";
import { stats } from "../../src/index.js";
import { bitLengthOf, costliestOrdering, log2Of, orderings } from "../../test/entropy/reference/sequences.js";
import { table } from "../markdown.js";
import { compressibleSources, zipfWeights } from "./inputs.js";

const REFERENCE_TABLE_LOG = 14;
const KERNEL_TABLE_LOG = 12;
const KERNEL_LENGTH = 1 << 20;

const tans = shuffles.map((shuffle): Coder => ({ codec: "tans", shuffle }));
const rans = [1, 2, 3, 4, 8].map((accuracy): Coder => ({ codec: "rans", accuracy }));

/** Theorems 1 and 4: one state, and counts that are the frequencies. */
export function referenceBounds(): string {
  const counts = normalize(zipfWeights, REFERENCE_TABLE_LOG);
  const entropy = entropyBits(counts);
  const rows = [...tans, ...rans].map((coder) => {
    const sequences = [
      orderings.shuffled(counts, 1),
      orderings.ascending(counts),
      costliestOrdering(counts, counts, coder),
    ];
    const sizes = sequences.map((symbols) => log2Of(encode(symbols, counts, coder)));
    const bound = boundBits(counts, counts, coder);
    assert(bound === null || Math.max(...sizes) <= bound, `${codecFor(coder).label} breaks its bound`);
    const cells = [...sizes, bound].map((bits) => (bits === null ? "none" : formatNumber(bits - entropy, 1)));
    return [codecFor(coder).label, ...cells];
  });
  return table(1, ["coder", "random order", "sorted", "greedy adversary", "bound"], rows);
}

/** How near the adversary comes to Theorem 4, with the r + k bits of the initial state left out of both. */
export function tightness(): string {
  const accuracies = [1, 2, 3, 4, 5, 6, 7, 8];
  const rows = [10, 12, 14, 16].map((tableLog) => {
    const counts = normalize(zipfWeights, tableLog);
    const wasted = accuracies.map((accuracy) => {
      const coder: Coder = { codec: "rans", accuracy };
      const size = log2Of(encode(costliestOrdering(counts, counts, coder), counts, coder));
      return (size - entropyBits(counts) - tableLog - accuracy) / 2 ** (tableLog - accuracy);
    });
    return [`adversary, n = 2^${tableLog}`, ...wasted.map((share) => share.toFixed(2))];
  });
  const bound = accuracies.map((k) => (Math.LOG2E / (1 - 2 ** -k)).toFixed(2));
  return table(
    1,
    ["bits ÷ (n / 2^k)", ...accuracies.map((k) => `k = ${k}`)],
    [...rows, ["Theorem 4", ...bound]],
  );
}

/** Theorem 2, and Theorem 4 step by step: rounded frequencies and interleaved states, as `ans compress` codes. */
export function kernelBounds(): string {
  const coders = [{ shuffle: "linear" }, { shuffle: "simple" }, { accuracy: 3 }] as const;
  const rows = Object.entries(compressibleSources).flatMap(([name, source]) => {
    const data = source(KERNEL_LENGTH);
    return coders.map((options, index) => {
      const { codecs, entropyBits: entropy } = stats(data, { ...options, tableLog: KERNEL_TABLE_LOG });
      const run = codecs.find(({ codec }) => codec === ("shuffle" in options ? "tans" : "rans"));
      assert(run?.boundBits && run.payloadBits <= run.boundBits, `a kernel breaks its bound on ${name}`);
      const figures = [entropy, run.roundingBits, run.redundancyBits, run.boundBits - run.modelBits];
      return [index === 0 ? name : "", codecFor(run).label, ...figures.map((bits) => formatNumber(bits))];
    });
  });
  return table(2, ["input", "coder", "entropy", "rounding", "redundancy", "bound on redundancy"], rows);
}

/** Theorem 3. */
export function lowerBound(): string {
  const proven = ["simple", "precise", "linear"] as const;
  const rows = [6, 8, 10, 12].map((tableLog) => {
    const { symbols, frequencies, redundancyBits } = lowerBoundExample(tableLog);
    const entropy = entropyBits(frequencies);
    const measured = proven.map(
      (shuffle) => bitLengthOf(encode(symbols, frequencies, { codec: "tans", shuffle })) - entropy,
    );
    assert(Math.min(...measured) >= redundancyBits, `the example falls short at r = ${tableLog}`);
    const upper = Number(boundBits(frequencies, frequencies, { codec: "tans", shuffle: "simple" })) - entropy;
    const figures = [redundancyBits, ...measured, upper].map((bits) => formatNumber(bits, 2));
    return [String(tableLog), formatNumber(frequencies.length), ...figures];
  });
  const titles = [
    "r",
    "σ",
    "Theorem 3: at least",
    ...proven.map((name) => `\`${name}\``),
    "Theorem 1's bound",
  ];
  return table(0, titles, rows);
}
