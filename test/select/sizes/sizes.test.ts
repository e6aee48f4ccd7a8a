// A wrong choice still round-trips, so only the size shows it.
import { describe, expect, it } from "vitest";
import { encoders } from "../../../src/select/generated/encoders.js";
import { withEncoders } from "../inspect-selection.js";
import { generated } from "./tables.js";

it.each(Object.keys(generated.inputs))("%s grows by no more than 1% at any level", (name) => {
  expect(generated.grown(name)).toEqual([]);
});

describe("that check fails when a method is turned off", () => {
  const NEEDED_BY = [
    ["plain", "markov", "-5"],
    ["transpose", "weights", "-5"],
    ["packed", "bases", "-5"],
    ["columns", "csv", "-5"],
    ["regions", "archive", "-5"],
    ["matches", "prose", "-5"],
    ["numbers", "sound", "-5"],
    ["mask", "masked grid", "-5"],
    ["mixing", "json", "--ultra"],
  ];

  it("has a case for each method", () => {
    expect(new Set(NEEDED_BY.map(([method]) => method))).toEqual(new Set(encoders.map(({ name }) => name)));
  });

  it.each(NEEDED_BY)("without %s, on %s at %s", (method, input, level) => {
    const turnOff = (name) => (name === method ? { candidates: () => [] } : {});
    expect(withEncoders(turnOff, () => generated.grown(input, [level]))).toHaveLength(1);
  });
});
