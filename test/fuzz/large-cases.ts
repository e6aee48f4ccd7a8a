// Seeded cases for the encoder at full size: a chunk or two of any kind, with an older version as a base or before it.
import assert from "node:assert/strict";
import { compress, decompress } from "../../src/index.js";
import { edited, MIB, noise } from "../copies/inputs.js";
import { Random } from "../format/random.js";
import { KINDS, records, WRITERS } from "../methods/columns/inputs.js";
import * as shapes from "../shapes.js";
import { anyArray } from "./arrays.js";

/** Small numbers that drift, of which many are missing. It has a cell for every two or three bytes. */
export function sparseTable(random: Random, length: number, columns: number, top: number) {
  const values = Array.from({ length: columns }, () => random.below(top));
  const cell = (value, i) => {
    if (random.below(10) < 4) return "";
    values[i] = (value + random.below(3)) % top;
    return values[i];
  };
  return shapes.lines(length, () => `${values.map(cell).join(",")}\n`);
}

/** Each line, or each KiB of a longer one, with this chance in a hundred. */
export function someLines(random: Random, bytes: Buffer, percent: number) {
  const kept: Buffer[] = [];
  for (let at = 0; at < bytes.length; ) {
    const rest = bytes.subarray(at, at + 1024);
    const line = rest.subarray(0, rest.indexOf(10) + 1 || rest.length);
    if (random.below(100) < percent) kept.push(line);
    at += line.length;
  }
  return Buffer.concat(kept);
}

function anyTable(random: Random, length: number) {
  const kinds = Array.from({ length: random.between(2, 9) }, () => random.pick(Object.keys(KINDS)));
  const [write, seed, odd] = [random.pick(Object.values(WRITERS)), random.below(1e6), random.pick([0, 0.01])];
  const rows = Math.ceil((200 * length) / write(records(kinds, 200, seed, odd)).length);
  return Buffer.from(write(records(kinds, rows, seed, odd)), "latin1");
}

/** Each gives about `length` bytes. */
const CONTENTS: Record<string, (random: Random, length: number) => Uint8Array> = {
  table: anyTable,
  sparseTable: (random, length) =>
    sparseTable(random, length, random.between(2, 60), random.pick([9, 99, 300])),
  array: (random, length) => anyArray(random, length >> 3).subarray(0, length),
  sound: (random, length) => shapes.bytesOf(shapes.sound(length >> 1, random.below(1e6))),
  grid: (random, length) =>
    shapes.bytesOf(shapes.maskedGrid(720, Math.ceil(length / 2880), 0, random.below(1e6))),
  prose: (random, length) => shapes.prose(length, random.below(1e6)),
  letters: (random, length) => noise(length, random.below(256)).map((byte) => 65 + (byte & 3)),
  archive: (random, length) =>
    Buffer.concat([1, 2, 3].map(() => random.pick(Object.values(CONTENTS))(random, Math.floor(length / 3)))),
};

const OLDER_VERSIONS: Record<string, (random: Random, bytes: Buffer) => Uint8Array> = {
  someLines: (random, bytes) => someLines(random, bytes, random.pick([1, 10, 30, 60, 95])),
  start: (random, bytes) => bytes.subarray(0, random.below(bytes.length)),
  edited: (random, bytes) => edited(bytes, random.below(1000), random.below(1e6)),
  changedBytes(random, bytes) {
    const apart = random.pick([4, 40, 400]);
    return Uint8Array.from(bytes).map((byte) => (random.oneIn(apart) ? byte + 1 : byte));
  },
};

/** The case must come back whole, and be at most 2% larger than it is without its base or window. */
export function checkLargeCase(seed: number) {
  const random = new Random(seed, 1);
  const [content, version] = [CONTENTS, OLDER_VERSIONS].map((table) => random.pick(Object.keys(table)));
  const newer = Buffer.from(CONTENTS[content](random, random.pick([1, 4, 4, 5]) * MIB));
  const older = OLDER_VERSIONS[version](random, newer);
  const level = random.pick([5, 5, random.between(1, 6)]);
  const [input, far] = random.oneIn(3)
    ? [Buffer.concat([older, newer]), { long: true }]
    : [newer, { patchFrom: older }];
  try {
    const packed = compress(input, { level, ...far });
    assert(input.equals(decompress(packed, { patchFrom: far.patchFrom })), "it comes back changed");
    const without = compress(input, { level }).length;
    assert(packed.length <= 1.02 * without + 64, `it takes ${packed.length} bytes, and ${without} without`);
  } catch (cause) {
    const shown = `${content}, ${version}, ${Object.keys(far)}, level ${level}`;
    throw new Error(`seed ${seed} (${shown}): ${cause.message}`, { cause });
  }
}
