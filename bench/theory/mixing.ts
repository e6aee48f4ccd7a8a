// The experiment that the paper proposes: fixed accuracy under a model whose probabilities change at every step.
import assert from "node:assert/strict";
import { Analysis } from "../../src/analysis/index.js";
import { allocate, copyIn, heap, heap32, scoped, withMemory } from "../../src/base/memory.js";
import { formatNumber } from "../../src/cli/report/numbers.js";
import { MAX_ACCURACY } from "../../src/entropy/codecs/index.js";
import { SPAN_STEPS, STEPS, TABLE_LOG } from "../../src/methods/mixing/addresses.js";
import { codeBytes } from "../../src/methods/mixing/bytes.js";
import { planBytes } from "../../src/methods/mixing/encoder/byte-planner.js";
import { DEFAULT_ACCURACY } from "../../src/methods/mixing/encoder/index.js";
import { kernels as model } from "../../src/methods/mixing/generated/mixing.js";
import { kernels } from "../../src/methods/mixing/generated/race.js";
import { fastestSeconds } from "../../src/stats/timing.js";
import { logLines, prose } from "../../test/methods/matches/inputs.js";
import { table } from "../markdown.js";

/** Each is about as long as fits in one span. */
const sources = { prose: () => prose(48_000), log: () => logLines(60_000) };
const ROUNDS = 7;
const SECONDS_PER_TURN = 0.03;
/** Speeds this close are not told apart. */
const TIE = 0.05;

/** Models `data`, and leaves the steps uncoded in the kernel's table. */
function runModel(data: Uint8Array): void {
  scoped(() => {
    const { bytes, model: plan } = planBytes(new Analysis(copyIn(data), {}), 0);
    model.startCoder(allocate(data.length), data.length, DEFAULT_ACCURACY, -1);
    codeBytes(bytes, plan);
  });
}

/** Calls `measure` with the steps of `data` in place, and with the top of some room to code them in. */
function withSteps<Result>(data: Uint8Array, measure: (count: number, top: number) => Result): Result {
  return withMemory(data.length, () => {
    runModel(data);
    const steps = heap32.slice(STEPS >> 2, (STEPS >> 2) + SPAN_STEPS);
    model.finishCoder();
    const count = model.stepsWritten();
    assert(count < SPAN_STEPS, "the input takes more than one span");
    heap32.set(steps, STEPS >> 2);
    return measure(count, allocate(4 * SPAN_STEPS) + 4 * SPAN_STEPS);
  });
}

function idealBits(count: number): number {
  const steps = heap32.subarray(STEPS >> 2, (STEPS >> 2) + count);
  return steps.reduce((bits, step) => bits + TABLE_LOG - Math.log2(step >>> 16), 0);
}

/** Theorem 4, step by step. Nothing here depends on the machine. */
export function mixingRedundancy(): string {
  const accuracies = Array.from({ length: MAX_ACCURACY + 1 }, (_, k) => k);
  const boundAt = (k: number): number => Math.LOG2E / (2 ** k - 1);
  const results = Object.entries(sources).map(([name, source]) =>
    withSteps(source(), (count, top) => {
      const ideal = idealBits(count);
      const cells = accuracies.map((k) => {
        const start = kernels.pushSubtracting(count, top, k);
        const marker = 32 - Math.clz32(heap[start] & -heap[start]);
        const excess = 8 * (top - start) - marker - (TABLE_LOG + k) - ideal;
        assert(excess / count <= boundAt(k), `k = ${k} breaks its bound on ${name}`);
        return [(excess / count).toFixed(6), `${((100 * excess) / ideal).toFixed(3)}%`];
      });
      const note = `- The ${name} takes ${formatNumber(count)} steps, of ${(ideal / count).toFixed(3)} bits on average.`;
      return { titles: [name, "of its size"], cells, note };
    }),
  );
  const rows = accuracies.map((k) => [
    String(k),
    k === 0 ? "none" : boundAt(k).toFixed(6),
    ...results.flatMap(({ cells }) => cells[k]),
  ]);
  const titles = ["k", "bound", ...results.flatMap((result) => result.titles)];
  return `${table(0, titles, rows)}\n\n${results.map(({ note }) => note).join("\n")}`;
}

function verdict(time: number, rival: number, rivalName: string): string {
  const ratio = rival / time;
  const words = Math.abs(ratio - 1) <= TIE ? "about as fast as" : ratio > 1 ? "faster than" : "slower than";
  return `**${words}** ${rivalName} (${ratio.toFixed(2)} times the speed)`;
}

/** The coding step against explicit division, and both against the model that feeds them. */
export function mixingSpeeds(): string {
  const data = sources.prose();
  return withSteps(data, (count, top) => {
    const coded = (start: number): Uint8Array => heap.slice(start, top);
    const subtracting = (k: number) => () => kernels.pushSubtracting(count, top, k);
    const dividing = () => kernels.pushDividing(count, top, DEFAULT_ACCURACY);
    assert.deepEqual(coded(subtracting(DEFAULT_ACCURACY)()), coded(dividing()));
    const entrants: [string, () => unknown][] = [
      ["fixed accuracy, k = 3", subtracting(3)],
      [`fixed accuracy, k = ${DEFAULT_ACCURACY}`, subtracting(DEFAULT_ACCURACY)],
      ["fixed accuracy, k = 8", subtracting(8)],
      [`the same bits as k = ${DEFAULT_ACCURACY}, by division`, dividing],
      ["standard rANS, by division", () => kernels.pushStandard(count, top)],
      ["the model, with no coder", () => runModel(data)],
    ];
    const times = entrants.map(() => Infinity);
    for (let round = 0; round < ROUNDS; round++) {
      entrants.forEach(([, work], index) => {
        times[index] = Math.min(times[index], (1e9 * fastestSeconds(work, SECONDS_PER_TURN)) / count);
      });
    }
    const [three, chosen, , division, standard, modelling] = times;
    const rows = entrants.map(([name], index) => [name, formatNumber(times[index], 1)]);
    const against = (k: number, time: number): string[] => [
      `- k = ${k} encodes ${verdict(time, division, "division on the same states")}`,
      `  and ${verdict(time, standard, "standard rANS")}.`,
    ];
    const share = formatNumber((100 * chosen) / (chosen + modelling), 1);
    return [
      table(1, ["encoder", "ns for each step"], rows),
      "",
      ...against(3, three),
      ...against(DEFAULT_ACCURACY, chosen),
      `- At k = ${DEFAULT_ACCURACY} the coder takes ${share}% of the time, and the model the rest.`,
    ].join("\n");
  });
}
