// The kernels that find far copies, against plain loops.
import { expect, test } from "vitest";
import { allocate, bytesOf, copyIn, heap32, withMemory } from "../../src/base/memory.js";
import { Anchors } from "../../src/copies/encoder/anchors.js";
import { kernels } from "../../src/copies/generated/encoder.js";
import { Random } from "../format/random.js";
import { noise } from "./inputs.js";

function plainKey(bytes: Buffer, end: number) {
  let [hash, changes] = [0n, 0];
  for (let at = end; at >= 16 && end - at < 128 && (end - at < 32 || changes < 16); at -= 16) {
    for (const word of [at - 8, at - 16]) {
      const rotated = BigInt.asUintN(64, hash << 29n) | (hash >> 35n);
      hash = BigInt.asUintN(64, (rotated + bytes.readBigUInt64LE(word)) * 0x9e3779b985ebca6bn);
    }
    for (let i = at - 16; i < at - 1; i++) changes += Number(bytes[i] !== bytes[i + 1]);
  }
  return Number(hash >> 32n) | 1;
}

function plainAnchors(bytes: Buffer, from: number, to: number, picked: number) {
  const list: number[] = [];
  for (let at = Math.max(32, from); at < to; at++) {
    let hash = 0;
    for (let i = at - 16; i < at; i += 2)
      hash = (Math.imul(hash + bytes.readUInt16LE(i), 0x6a4d) << 16) >> 16;
    if (hash > 0x7fff - picked && at >= (list.at(-2) ?? 0) + 8) list.push(at, plainKey(bytes, at));
  }
  return list;
}

test.for([
  ["noise", (byte) => byte],
  ["four letters", (byte) => 65 + (byte & 3)],
  ["two letters", (byte) => 48 + (byte & 1)],
  ["a sparse bitmap", (byte) => (byte < 24 ? 1 << (byte & 7) : 0)],
])("the anchors of %s are neither rare nor crowded, and their keys differ", ([, letter]) => {
  const bytes = Buffer.from(noise(40_001).map(letter));
  withMemory(0, () => {
    const list = allocate(bytes.length + 8);
    const end = kernels.listAnchors(copyIn(bytes).address, 5, bytes.length, 65_536 / 128, list);
    const found = Array.from(heap32.subarray(list >> 2, end >> 2));
    expect(found).toEqual(plainAnchors(bytes, 5, bytes.length, 65_536 / 128));
    const keys = found.filter((_, index) => index % 2 === 1);
    expect(keys.length).toBeGreaterThan((0.2 * bytes.length) / 128);
    expect(keys.length).toBeLessThan((1.4 * bytes.length) / 128);
    expect(new Set(keys).size).toBe(keys.length);
  });
});

function plainExtend(isEqual: boolean[], from: number, limit: number, penalty: number, maxDrop: number) {
  const step = limit > from ? 1 : -1;
  let [best, bestScore, score] = [from, 0, 0];
  for (let at = from; at !== limit && bestScore - score <= maxDrop; at += step) {
    score += isEqual[step > 0 ? at : at - 1] ? 1 : -penalty;
    if (score > bestScore) [best, bestScore] = [at + step, score];
  }
  return [best, bestScore - score > maxDrop];
}

function plainEqualRun(isEqual: boolean[], from: number, to: number) {
  for (let start = from; start < to; start++) {
    const end = Math.min(to, start + 8 + Math.min((start - from) >> 1, 256));
    if ((start === from || !isEqual[start - 1]) && isEqual.slice(start, end).every(Boolean)) return start;
  }
  return to;
}

/** The number whose digits these are, lowest first, modulo 256 to the power of their count. */
const numberOf = (digits: Iterable<number>) => {
  const list = [...digits];
  return BigInt.asUintN(
    8 * list.length,
    list.reduceRight((total, digit) => 256n * total + BigInt(digit), 0n),
  );
};

test.for([2, 3, 10, 60, 500])("comparing bytes of which one in %i differs", (apart) => {
  const random = new Random(apart);
  const source = noise(1500, apart);
  const bytes = source.map((byte) => (random.oneIn(apart) ? random.below(256) : byte));
  const isEqual = Array.from(bytes, (byte, i) => byte === source[i]);
  withMemory(0, () => {
    const { address } = copyIn(bytes);
    const offset = address - copyIn(source).address;
    const target = allocate(bytes.length);
    for (let round = 0; round < 60; round++) {
      const [a, b] = [random.below(1501), random.below(1501)];
      const [penalty, maxDrop] = [random.between(1, 2), random.pick([0, 5, 64])];
      const best = kernels.extend(address + a, address + b, offset, penalty, maxDrop) - address;
      expect([best, kernels.stoppedEarly() === 1]).toEqual(plainExtend(isEqual, a, b, penalty, maxDrop));

      const [from, to] = [Math.min(a, b), Math.max(a, b)];
      const range = [address + from, address + to, offset] as const;
      expect(kernels.countDifferences(...range)).toBe(isEqual.slice(from, to).filter((is) => !is).length);
      expect(kernels.findEqualRun(...range) - address).toBe(plainEqualRun(isEqual, from, to));
      kernels.subtract(...range, target);
      const digits = Int8Array.from(bytesOf({ address: target, length: to - from }));
      const difference = numberOf(bytes.subarray(from, to)) - numberOf(source.subarray(from, to));
      expect(numberOf(digits)).toBe(BigInt.asUintN(8 * (to - from), difference));
    }
  });
});

test.for([0, 2 ** 32 - 1000, 2 ** 40 - 1000, 2 ** 45])(
  "the index keeps positions from %i on as it grows",
  (first) => {
    const anchors = new Anchors(128, 0);
    withMemory(0, () => {
      const bytes = copyIn(noise(4000));
      anchors.open(bytes, first);
      anchors.addAll(0, bytes.length);
      anchors.reserve(1 << 20);
      anchors.open(bytes, first + 5000);
      const offsets: number[] = [];
      for (let at = anchors.addNext(0, 4000); at >= 0; at = anchors.addNext(at, 4000))
        if (anchors.earlier >= 0) offsets.push(anchors.earlier - at);
      expect(offsets.length).toBeGreaterThan(15);
      expect(new Set(offsets)).toEqual(new Set([first]));
    });
  },
);
