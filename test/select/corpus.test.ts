// Sizes on the public files of docs/performance.md. Set ANS_DATA to their folder.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { entropyBytes, firstDifference } from "../inputs.js";

const folder = process.env.ANS_DATA;
/** The peers have no container. */
const FRAMING = 32;

/** The smallest that bench/peers.c reaches: at order 0, and with any model. */
const PEERS = [
  ["alice29.txt", 87_025, 66_690],
  ["dickens", 5_772_950, 4_449_245],
  ["fireworks.jpeg", 122_941, 122_941],
  ["geo", 72_639, 51_820],
  ["integers.u32", 32_249, 24_899],
  ["kennedy.xls", 438_646, 355_447],
  ["mr", 4_383_302, 2_723_633],
  ["osdb", 8_329_850, 6_672_071],
  ["pi.txt", 415_290, 415_290],
  ["ptt5", 75_716, 57_287],
  ["quality-4.txt", 11_660, 10_848],
  ["quality-40.txt", 50_202, 49_449],
  ["random.txt", 75_113, 75_113],
  ["weights.bf16", 5_420_138, 4_677_069],
  ["weights.f16", 6_349_613, 5_902_081],
  ["xml", 3_301_534, 1_981_556],
] as const;

describe.skipIf(!folder)("public files", () => {
  const read = (name) => readFileSync(join(folder, "corpus", name));

  function sizeOf(name, options) {
    const input = read(name);
    const packed = compress(input, options);
    expect(firstDifference(decompress(packed), input)).toBe(-1);
    return packed.length;
  }

  it.each(PEERS)("%s keeps up with the native coders", (name, order0, best) => {
    expect(sizeOf(name, { model: "order0" })).toBeLessThanOrEqual(1.003 * order0 + FRAMING);
    expect(sizeOf(name, {})).toBeLessThanOrEqual(1.02 * best + FRAMING);
    for (const options of [{ codec: "rans" }, { codec: "rans-standard" }, { level: 1, blockSize: 8192 }])
      sizeOf(name, options);
  });

  it("level 9 is never larger than they are, and on average a twentieth smaller", () => {
    const sizes = PEERS.map(([name]) => sizeOf(name, { level: 9 }));
    expect(PEERS.filter(([, , best], i) => sizes[i] > best + FRAMING)).toEqual([]);
    const product = PEERS.reduce((ratios, [, , best], i) => (ratios * sizes[i]) / best, 1);
    expect(product ** (1 / PEERS.length)).toBeLessThanOrEqual(0.95);
  });

  it.each(["xml", "mr"])("the adaptive model beats any one table for each MiB on %s", (name) => {
    const input = read(name);
    let entropy = 0;
    for (let at = 0; at < input.length; at += 1 << 20)
      entropy += entropyBytes(input.subarray(at, at + (1 << 20)));
    expect(sizeOf(name, { model: "adaptive" })).toBeLessThan(entropy);
  });
});
