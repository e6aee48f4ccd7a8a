import { expect, it } from "vitest";
import { join, noise } from "../../inputs.js";
import { bytesOf, prose, sound } from "../../shapes.js";
import { dice } from "../columns/inputs.js";
import { encode } from "../inspect.js";
import { asCsv, database, delimitedStream, field, largeMessage, orders, withLength } from "./inputs.js";

const SQLITE = "SQLite rows by column";
const PROTOBUF = "protobuf messages by field";
const rows = orders(12_000, 13);
const asMatches = (bytes: Uint8Array) => encode(bytes, { model: "matches" }).size;
const inputs = [
  ["a database", SQLITE, database(rows)],
  ["a delimited stream", PROTOBUF, delimitedStream(rows)],
  ["a large message", PROTOBUF, largeMessage(rows)],
] as const;

it("codes messages nearly as well as the same rows in a CSV file", () => {
  const many = orders(40_000, 13);
  expect(encode(delimitedStream(many)).size).toBeLessThan(1.5 * encode(asCsv(many)).size);
});

it.each(inputs)("splits every chunk of %s, though they start and end anywhere", (_name, layout, bytes) => {
  const { size, layouts } = encode(bytes, { blockSize: Math.ceil(bytes.length / 3) | 1 });
  expect(layouts).toEqual([layout, layout, layout]);
  expect(size).toBeLessThan(0.72 * asMatches(bytes));
});

it("codes records in an archive about as well as apart", () => {
  const members = [prose(100_001, 1), inputs[0][2], bytesOf(sound(100_000, 2)), inputs[1][2]];
  const apart = members.reduce((total, member) => total + encode(member).size, 0);
  expect(encode(join(...members)).size).toBeLessThan(1.08 * apart);
});

it("leaves records whole if they repeat, since a split would cut every repeat into pieces", () => {
  const { below } = dice(3);
  const few = orders(40, 3).map(([, time, town]) => [town, time, `${town} ${town} road`, below(9999), town]);
  const bytes = delimitedStream(Array.from({ length: 12_000 }, () => few[below(few.length)]));
  expect(encode(bytes).size).toBeLessThan(1.02 * encode(bytes, { level: 3 }).size);
});

it("keeps to the format's limit on parts", () => {
  const { below } = dice(4);
  const optional = (_, i) => (below(10) > 0 ? field(i + 1, 3 ** 20 * (i + 1) + below(16)) : Buffer.alloc(0));
  const wide = () => Buffer.concat(Array.from({ length: 300 }, optional));
  const { parts, layouts } = encode(Buffer.concat(Array.from({ length: 300 }, () => withLength(wide()))));
  expect([layouts, parts.length]).toEqual([[PROTOBUF], 1 + 256]);
});

it("makes no split whose list would be longer than the chunk", () => {
  const { below } = dice(5);
  const flags = () =>
    Buffer.concat(
      [1, 2, 3, 4].flatMap((number) => (number === 1 || below(2) ? field(number, below(2)) : [])),
    );
  const { layouts } = encode(Buffer.concat(Array.from({ length: 20_000 }, () => withLength(flags()))));
  expect(layouts).not.toContain(PROTOBUF);
});

it.each(inputs)("restores %s that is cut and damaged, and still gains", (_name, layout, whole) => {
  for (let seed = 1; seed <= 3; seed++) {
    const { below } = dice(seed);
    const bytes = Buffer.from(whole.subarray(below(5000), 150_000 + below(5000)));
    for (let faults = 0; faults < 20; faults++) bytes.set(noise(below(40), seed), below(bytes.length - 40));
    expect(encode(bytes).layouts).toEqual([layout]);
  }
});
