import { expect, test, vi } from "vitest";
import { compress, decompress } from "../../src/api/one-shot.js";
import type { CompressOptions } from "../../src/api/options.js";
import { planTrials, runTrial } from "../../src/stats/trials.js";
import { markov } from "../inputs.js";

vi.mock("../../src/api/one-shot.js", { spy: true });

const data = markov(20_000);

test.each<[CompressOptions, string[]]>([
  [{ codec: "rans", accuracy: 2 }, ["auto rans 2", "order0 rans 2", "adaptive rans 2"]],
  [{ codec: "tans", level: 1 }, ["order0 tans linear"]],
  [{ model: "adaptive" }, ["adaptive rans 3"]],
  [{ model: "order1", shuffle: "step" }, ["order1 tans step", "order1 rans 3", "order1 rans-standard"]],
])("%j selects its trials", (options, expected) => {
  expect(planTrials(options).map(({ model, coder }) => [model, ...Object.values(coder)].join(" "))).toEqual(
    expected,
  );
});

test("a trial keeps the shared options, but not another codec's parameter", () => {
  const trial = { coder: { codec: "rans", accuracy: 2 }, model: "order0" } as const;
  const { compressedBytes } = runTrial(data, trial, { shuffle: "step", tableLog: 7 }, 0);
  expect(compressedBytes).toBe(compress(data, { accuracy: 2, model: "order0", tableLog: 7 }).length);
});

test.each([
  ["a wrong byte", data.map((byte, index) => (index === data.length - 1 ? byte ^ 1 : byte))],
  ["a missing byte", data.slice(0, -1)],
])("a round trip with %s fails the trial", (_name, wrong) => {
  vi.mocked(decompress).mockReturnValueOnce(wrong);
  expect(() => runTrial(data, planTrials({})[0], {}, 0)).toThrow("did not restore the input");
});

test.each([
  [{ ultra: true }, "auto"],
  [{ ultra: true, type: "i16" }, "auto"],
  [{ type: "i16" }, "auto"],
  [{ stride: 20 }, "numbers"],
  [{ row: 10 }, "auto"],
])("under %j, tries only the model %s", (options, model) => {
  const trials = planTrials(options);
  expect(trials.map((trial) => trial.model)).toEqual([model, model, model]);
  const bytes = data.subarray(0, 400);
  expect(runTrial(bytes, trials[0], options, 0).compressedBytes).toBe(compress(bytes, options).length);
});
