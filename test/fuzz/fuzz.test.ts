import { describe, expect, test } from "vitest";
import { AnsError, decompress } from "../../src/index.js";
import { KINDS } from "../format/features.js";
import { fuzz } from "./fuzzer.js";

test("mutants decode or are refused, whatever came before, and as the second decoder has it", () => {
  const count = 25_000;
  const { tally, rules, features } = fuzz(count, 1);

  // A clean run means little unless it went deep.
  expect(KINDS.filter((kind) => !features.has(kind))).toEqual([]);
  expect(tally["CORRUPT, by a kernel"]).toBeGreaterThan(count / 10);
  expect(tally["decoded, other bytes"]).toBeGreaterThan(count / 20);
  expect([...rules]).toEqual(expect.arrayContaining(["input-ends", "table-budget", "final-state"]));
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

  function failureOf(...args: Parameters<typeof fuzz>) {
    try {
      fuzz(...args);
    } catch (error) {
      return error.message;
    }
  }

  test("traps, and says how to replay that", () => {
    const failure = failureOf(2000, 1, 300, traps);
    const [count, seed, first] = failure
      .match(/out of bounds.*run\.ts (\d+) (\d+) (\d+)$/s)
      .slice(1)
      .map(Number);
    expect(failureOf(count, seed, first, traps)).toBe(failure);
  });

  test("accepts damage", () => {
    expect(
      failureOf(
        2000,
        1,
        0,
        onRefusal(() => new Uint8Array(0)),
      ),
    ).toContain("disagrees");
  });

  test("gives the wrong code", () => {
    const mistaken = onRefusal(() => {
      throw new AnsError("NOT_ANS", "mistaken");
    });
    expect(failureOf(2000, 1, 0, mistaken)).toContain("disagrees");
  });

  test("returns earlier bytes", () => {
    let last: Uint8Array;
    const stale = onRefusal(() => last);
    const remembering = (file) => {
      last = stale(file);
      return last;
    };
    expect(failureOf(2000, 1, 0, remembering)).toContain("depends on an earlier call");
  });
});
