// Finding copies takes work in proportion to the input, whatever the base holds.
import { afterEach, expect, test, vi } from "vitest";
import { resolveSettings } from "../../src/api/options.js";
import { Base } from "../../src/copies/base.js";
import { Finder } from "../../src/copies/encoder/finder.js";
import { Selector } from "../../src/select/selector.js";
import { Random } from "../format/random.js";
import { join } from "../inputs.js";
import { bytesOf } from "../shapes.js";
import { MIB, noise } from "./inputs.js";

afterEach(() => vi.restoreAllMocks());

/** Finds the copies in `data`, and returns how many bytes of the base that read. */
function bytesRead(old: Uint8Array, data: Uint8Array) {
  let count = 0;
  const base = new Base(old.length, (position, target) => {
    count += target.length;
    target.set(old.subarray(position, position + target.length));
  });
  const finder = new Finder(0, base, resolveSettings({}));
  Array.from(finder.learn(base));
  expect(finder.find(data, () => 0)).toBeDefined();
  return count - old.length;
}

test("a long match is not measured again each time that it is refused", () => {
  const data = noise(MIB);
  // The first version has too few differences for the second to be worth a new distance.
  const near = data.map((byte, i) => (i % 700 === 0 ? byte ^ 1 : byte));
  expect(bytesRead(join(near, data), data)).toBeLessThan(20 * data.length);
});

test("a thousand gaps between shared headers get only a few estimates", () => {
  const framedFloats = (seed: number) => {
    const random = new Random(seed);
    let level = 0;
    const float = (_, i) => {
      level += random.below(1e6) / 1e6 - 0.5;
      return i % 1100 < 32 ? i : level;
    };
    return bytesOf(Float32Array.from({ length: MIB }, float));
  };
  const estimate = vi.spyOn(Selector.prototype, "estimate");
  bytesRead(framedFloats(1), framedFloats(2));
  expect(estimate.mock.calls.length).toBeGreaterThan(0);
  expect(estimate.mock.calls.length).toBeLessThan(100);
});
