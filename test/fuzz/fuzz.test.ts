import { describe, expect, test } from "vitest";
import { AnsError, decompress } from "../../src/index.js";
import { decode } from "../format/decoder/frames.js";
import { FEATURES, KINDS } from "../format/features.js";
import { Random } from "../format/random.js";
import { frame } from "../format/writer/frames.js";
import { fuzz, type Run } from "./fuzzer.js";
import { sourceNamed } from "./sources.js";
import { randomMixing } from "./valid-mixing.js";
import { randomColumns, randomMask, randomRegions } from "./valid-nesting.js";
import { randomNumbers } from "./valid-numbers.js";

// A clean run means little unless it went deep.
describe("mutants decode or are refused, whatever came before, and as the second decoder has it", () => {
  test("blocks", () => {
    const count = 4000;
    const { tally, rules, features } = fuzz({ count, seed: 1, compared: 300 });
    expect(KINDS.filter((kind) => !features.has(kind) && !/^codec [tr]ans /.test(kind))).toEqual([]);
    expect(tally["CORRUPT, by a kernel"]).toBeGreaterThan(count / 10);
    expect(tally["decoded, other bytes"]).toBeGreaterThan(count / 20);
    expect([...rules]).toEqual(expect.arrayContaining(["input-ends", "table-budget", "final-state"]));
  });

  test.each([
    ["matches", 1000, 200, /-(distance|overread|overrun|unread)/],
    ["numbers", 1000, 200, /-(raw|term|stretch|neighbour)/],
    ["mixing", 400, 60, /-(span|steps)-/],
    ["regions", 800, 200, /^(parts?|regions)-/],
    ["mask", 800, 200, /^(parts?|mask)-/],
    ["columns", 800, 200, /^columns-(tape-ends|no-entry|overrun|link)/],
    ["filters", 600, 300, /^matches-/],
    ["copies", 600, 300, /^copies-(window|overlap|past-base|before-start)/],
    ["messages", 600, 300, /^message-/],
    ["dictionaries", 600, 300, /^dictionary-/],
  ])("%s", async (method, count, compared, deepRule) => {
    const { tally, rules } = fuzz({ count, seed: 1, compared, method, source: await sourceNamed(method) });
    expect(tally["decoded, other bytes"]).toBeGreaterThan(count / 200);
    expect([...rules].filter((rule) => deepRule.test(rule)).length).toBeGreaterThanOrEqual(2);
  });
});

test.each([
  ["numbers", randomNumbers, /^numbers (precision|reading|neighbour|scales|favourite|token)/],
  ["mixing", randomMixing, /^mixing (context|trusted|rows|dictionary|exact|refined|earlier)/],
  ["regions", randomRegions, /^(part (?!as)|regions (n 0|empty))/],
  ["mask", randomMask, /^(part|mask) /],
  ["columns", randomColumns, /^columns (?!most [^p]|more)/],
])("both decoders read the same from %s with random fields", (_, source, wanted) => {
  const met = new Set<string>();
  for (let i = 0; i < 60; i++) {
    const file = frame([source(new Random(i))]);
    expect(decode(file, met).equals(decompress(file)), `chunk ${i}`).toBe(true);
  }
  expect(FEATURES.filter((feature) => wanted.test(feature) && !met.has(feature))).toEqual([]);
});

describe("the fuzzer notices a decoder that", () => {
  const onRefusal = (handle) => (file) => {
    try {
      return decompress(file);
    } catch (error) {
      return handle(error);
    }
  };
  const traps = onRefusal((error) => {
    throw error.code === "TRUNCATED" ? new WebAssembly.RuntimeError("out of bounds") : error;
  });

  function failureOf(product: Run["product"], run: Partial<Run> = {}) {
    try {
      fuzz({ count: 2000, seed: 1, compared: 100, product, ...run });
    } catch (error) {
      return error.message;
    }
  }

  test("traps, and says how to replay that", () => {
    const failure = failureOf(traps, { first: 300 });
    const [count, seed, first] = failure
      .match(/out of bounds.*run\.ts (\d+) (\d+) (\d+)$/s)
      .slice(1)
      .map(Number);
    expect(failureOf(traps, { count, seed, first })).toBe(failure);
  });

  test("accepts damage", () => {
    expect(failureOf(onRefusal(() => new Uint8Array(0)))).toContain("disagrees");
  });

  test("gives the wrong code", () => {
    const mistaken = onRefusal(() => {
      throw new AnsError("NOT_ANS", "mistaken");
    });
    expect(failureOf(mistaken)).toContain("disagrees");
  });

  test("returns earlier bytes", () => {
    let last: Uint8Array;
    const stale = onRefusal(() => last);
    const remembering = (file) => {
      last = stale(file);
      return last;
    };
    expect(failureOf(remembering)).toContain("depends on an earlier call");
  });
});
