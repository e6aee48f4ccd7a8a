import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { EXAMPLE, goodMatches, refusedMatches } from "../../../fixtures/samples/catalogue/matches.js";
import { decompress } from "../../../src/index.js";
import { predefinedTables } from "../../../src/methods/matches/predefined.js";
import { Random } from "../../format/random.js";
import { bodyOf, frame } from "../../format/writer/frames.js";
import { firstDifference, noise } from "../../inputs.js";
import { soilMemory } from "../../memory.js";
import { randomSequences } from "./inputs.js";
import { chunkOf, expand, partsOf, sequence } from "./writer.js";

test.each(goodMatches)("$name decodes to its original", ({ original, build }) => {
  expect(firstDifference(decompress(build()), original)).toBe(-1);
});

test.each(refusedMatches)("$name is $code, whatever the memory held", ({ chunk, code, cause }) => {
  for (const [dirt, checksums] of [
    [0, false],
    [255, true],
  ] as const) {
    soilMemory(dirt, 1 << 20);
    const failure = expect.objectContaining({ code, message: expect.stringMatching(cause) });
    expect(() => decompress(frame([chunk], checksums))).toThrow(failure);
  }
});

test("copies what a loop over single bytes copies, across batches", () => {
  for (const [top, low, count] of [
    [0, 0, 2048],
    [3, 0, 2049],
    [0, 3, 4500],
    [1, 2, 300],
  ]) {
    const sequences = randomSequences(count, new Random(top, low));
    const original = expand(sequences, "end");
    const file = frame([chunkOf(partsOf(sequences, "end", { top, low }), original)], false);
    expect(firstDifference(decompress(file), original)).toBe(-1);
  }
});

test("reaches from the end of the largest chunk to its start", () => {
  const size = 1 << 22;
  const start = noise(100);
  const original = Buffer.alloc(size, start[99])
    .fill(start, 0, 100)
    .fill(start, size - 2);
  const sequences = [sequence(start, size - 102, 1), sequence("", 2, size - 2)];
  for (const form of [{}, { top: 3 }, { low: 3 }]) {
    const file = frame([chunkOf(partsOf(sequences, "", form), original)], false);
    expect(firstDifference(decompress(file), original)).toBe(-1);
  }
});

test("each preset fills its slots", () => {
  for (const { tableLog, frequencies } of Object.values(predefinedTables)) {
    expect(Array.from<number>(frequencies).reduce((sum, each) => sum + each)).toBe(2 ** tableLog);
  }
});

test("the worked example is the body that its sequences give", () => {
  const page = readFileSync(new URL("../../../docs/format/matches.md", import.meta.url), "utf8");
  const table = page.slice(page.indexOf("| bytes | meaning |"), page.indexOf("| token | run |"));
  const hex = Array.from(table.matchAll(/^\| `([0-9a-f ]+)` \|/gm), ([, bytes]) => bytes).join("");
  const original = Buffer.from(`one two, one ten, on${"o".repeat(41)}!`);
  const chunk = chunkOf(partsOf(EXAMPLE, "!"), original);
  expect(Buffer.from(bodyOf(chunk)).toString("hex")).toBe(hex.replaceAll(" ", ""));
  expect(Buffer.from(decompress(frame([chunk])))).toEqual(original);
});
