// The selector's rules, shown with made-up candidates in place of the real methods.
import { describe, expect, it } from "vitest";
import { resolveSettings } from "../../src/api/options.js";
import { allocate, claimTables, copyIn, withMemory } from "../../src/base/memory.js";
import { compress, decompress } from "../../src/index.js";
import { STORED } from "../../src/methods/kinds.js";
import { encoders } from "../../src/select/generated/encoders.js";
import { Selector } from "../../src/select/selector.js";
import { firstDifference } from "../inputs.js";
import { bytesOf, prose, sound } from "../shapes.js";
import { withEncoders } from "./inspect-selection.js";

const LENGTH = 1000;
const TOO_MUCH = 250 << 20;

/** Gives the first methods a candidate each. Returns the size chosen, and what was called on the way. */
function choose(makeOffers, level = 5) {
  const calls = [];
  const encodable = (name, bytes) => ({
    encode() {
      calls.push(name);
      // The selector adds a byte for the codec.
      return { fields: [new Uint8Array(bytes - 1)], streams: [] };
    },
  });
  const offers = makeOffers({
    plan: (name, promised, bytes, type = "plan") => ({
      type,
      bits: 8 * promised,
      time: 0,
      ...encodable(name, bytes),
    }),
    unestimated: (name, bytes) => ({ type: "unestimated", ...encodable(name, bytes) }),
    bound: (name, promised, plan) => ({
      type: "lowerBound",
      bits: 8 * promised,
      time: 0,
      makePlans: () => calls.push(name) && [plan],
    }),
  });
  const replace = (name) => ({
    accepts: undefined,
    candidates: () => [offers[encoders.findIndex((method) => method.name === name)] ?? []].flat(),
  });
  const { kind, body } = withEncoders(replace, () =>
    withMemory(LENGTH, () =>
      new Selector(copyIn(new Uint8Array(LENGTH)), {}, resolveSettings({ level })).write(),
    ),
  );
  return { bytes: kind === STORED ? "stored" : body.length, calls };
}

it("tries the most promising plan first, and another only if that one disappoints", () => {
  expect(choose(({ plan }) => [plan("a", 500, 500), plan("b", 300, 310)])).toEqual({
    bytes: 310,
    calls: ["b"],
  });
  expect(choose(({ plan }) => [plan("a", 500, 500), plan("b", 300, 700)])).toEqual({
    bytes: 500,
    calls: ["b", "a"],
  });
});

it("encodes a candidate with no estimate before any plan, and holds the plans to its size", () => {
  const offers = ({ plan, unestimated }) => [plan("a", 500, 100), unestimated("b", 400), plan("c", 300, 300)];
  expect(choose(offers)).toEqual({ bytes: 300, calls: ["b", "c"] });
});

it("makes the plans behind a lower bound only if that could win", () => {
  const offers =
    (least) =>
    ({ plan, bound }) => [plan("a", 400, 400), bound("bound", least, plan("b", 350, 350))];
  expect(choose(offers(450))).toEqual({ bytes: 400, calls: ["a"] });
  expect(choose(offers(200))).toEqual({ bytes: 350, calls: ["bound", "b"] });
});

it("gives a split that seems to lose a trial only at the higher levels", () => {
  const offers = ({ plan }) => [plan("whole", 400, 600), plan("split", 450, 450, "split")];
  expect(choose(offers, 5)).toEqual({ bytes: 600, calls: ["whole"] });
  expect(choose(offers, 6)).toEqual({ bytes: 450, calls: ["whole", "split"] });
});

it("stores an input that no trial shrinks", () => {
  expect(choose(({ plan }) => [plan("a", 500, 2 * LENGTH)])).toEqual({ bytes: "stored", calls: ["a"] });
});

describe.each([
  ["its stack", () => allocate(TOO_MUCH)],
  ["its tables", () => claimTables(TOO_MUCH)],
])("a method that runs out of memory for %s", (_, exhaust) => {
  const exhausting = (candidate) => ({ ...candidate, encode: exhaust, makePlans: exhaust });

  it.each([
    ["in making its candidates", () => exhaust],
    [
      "in a trial",
      (real) =>
        (...given) =>
          real.candidates(...given).map(exhausting),
    ],
  ])("%s is as if it were turned off", (_, failing) => {
    const input = Buffer.concat([prose(60_000, 1), bytesOf(sound(40_000, 1))]);
    const withNumbers = (candidates) =>
      withEncoders(
        (name, real) => (name === "numbers" ? { candidates: candidates(real) } : {}),
        () => compress(input),
      );
    const packed = withNumbers(failing);
    expect(firstDifference(decompress(packed), input)).toBe(-1);
    expect(packed.length).toBeGreaterThan(1.1 * compress(input).length);
    expect(packed.length).toBeLessThan(1.05 * withNumbers(() => () => []).length);
  });
});
