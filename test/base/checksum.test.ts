import { expect, it } from "vitest";
import xxhash from "xxhash-wasm";
import { kernels } from "../../src/base/digest/generated/checksum.js";
import { Digest } from "../../src/base/digest/index.js";
import { heap } from "../../src/base/memory.js";
import { noise } from "../inputs.js";
import { SOURCE } from "../memory.js";

it("hashes as an independent XXH64 does, with seeds beyond 32 bits", async () => {
  const { h64Raw } = await xxhash();
  for (const length of [...new Array(100).keys(), 100_001]) {
    const bytes = noise(length, length);
    heap.set(bytes, SOURCE);
    for (const seed of [0, 1 << 20, 5 * 2 ** 30, Number.MAX_SAFE_INTEGER]) {
      expect(kernels.xxh64Low(SOURCE, length, seed)).toBe(
        Number(BigInt.asIntN(32, h64Raw(bytes, BigInt(seed)))),
      );
    }
  }
});

it.each([1, 7, 32, 33, 40_000])("gives the same hash in parts of %i bytes, beside another", async (step) => {
  const { h64Raw } = await xxhash();
  const bytes = noise(step > 100 ? 200_003 : 300);
  const [one, other] = [new Digest(), new Digest(9)];
  for (let at = 0; at < bytes.length; at += step) {
    for (const digest of [one, other]) digest.add(bytes.subarray(at, at + step));
    const soFar = bytes.subarray(0, at + step);
    expect([one.value, other.value]).toEqual([h64Raw(soFar, 0n), h64Raw(soFar, 9n)]);
  }
});
