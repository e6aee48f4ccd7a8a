import { expect, it } from "vitest";
import { kernels } from "../../src/analysis/records/generated/records.js";
import { parseRecords, type RecordFormat } from "../../src/analysis/records/index.js";
import { BIG_ENDIAN, STRINGS } from "../../src/analysis/records/layout.js";
import { varint } from "../../src/base/bytes.js";
import { sum } from "../../src/base/lists.js";
import { copyIn, heap, heap16, withMemory } from "../../src/base/memory.js";
import { join, noise, walk, weights } from "../inputs.js";
import { dice } from "../methods/columns/inputs.js";
import {
  asCsv,
  database,
  delimitedStream,
  field,
  largeMessage,
  leafPages,
  message,
  orders,
} from "../methods/regions/inputs.js";
import { bytesOf, markup, picture, prose, sound } from "../shapes.js";

const rows = orders(1500, 1);
/** The parsers stop a little before the end of an input. */
const padding = new Uint8Array(64);

/** Each field with its values. `after` is the byte that follows the input in memory. */
function parse(bytes: Uint8Array, format: RecordFormat, after = 0) {
  return withMemory(bytes.length, () => {
    const { address, length } = copyIn(bytes);
    heap.fill(after, address + length, address + length + 64);
    const parsed = parseRecords({ address, length }, format);
    if (!parsed) return undefined;
    const fields = parsed.fields.map((field) => ({ ...field, values: [] as Buffer[] }));
    const pairs = heap16.subarray(
      parsed.values.address / 2,
      (parsed.values.address + parsed.values.length) / 2,
    );
    let at = 0;
    for (let i = 0; i < pairs.length; at += pairs[i + 1], i += 2)
      fields[pairs[i]].values.push(Buffer.from(bytes.subarray(at, at + pairs[i + 1])));
    expect(at).toBe(bytes.length);
    return fields;
  });
}

const holding = (fields, holds) => fields.filter((field) => field.holds === holds && field.count > 0);
const column = (index: number) => rows.map((row) => row[index]);

it.each([512, 4096, 65_536])(
  "reads the columns of a table with pages of %i bytes, at any offset",
  (pageSize) => {
    const fields = parse(join(noise(777), leafPages(rows, pageSize), padding), "sqlite");
    const strings = holding(fields, STRINGS).map(({ values }) => values.map(String).sort());
    expect(strings).toEqual([column(2).sort(), column(3).sort()]);
    const numbers = holding(fields, BIG_ENDIAN).map(({ values }) =>
      sum<Buffer>(values, (value) => value.readIntBE(0, value.length)),
    );
    expect(numbers).toEqual([0, 1, 4, 5].map((index) => sum(column(index), Number)));
  },
);

it("keeps apart tables of as many columns, if those hold different things", () => {
  const [first, second] = [rows.map((row) => [row[0], row[2]]), rows.map((row) => [row[3], row[0]])];
  const fields = parse(join(leafPages(first), leafPages(second), leafPages(first), padding), "sqlite");
  expect(holding(fields, BIG_ENDIAN).map(({ count }) => count)).toEqual([3000, 1500]);
});

it.each([
  ["a delimited stream", delimitedStream, 3],
  ["nested messages", largeMessage, 1],
])("reads the fields of %s, from wherever it starts", (_name, write, townField) => {
  const towns = column(2).map((town) => field(townField, town).toString("latin1"));
  for (const start of [0, 1, 20, 1001]) {
    const fields = parse(join(write(rows).subarray(start), padding), "protobuf");
    const strings = holding(fields, STRINGS).map(({ values }) =>
      values.map((value) => value.toString("latin1")),
    );
    const found = strings.find((values) => values.at(-1) === towns.at(-1));
    // Rows take over 25 bytes, and one more may be lost in finding the first.
    expect(found.length).toBeGreaterThanOrEqual(rows.length - start / 25 - 3);
    expect(found).toEqual(towns.slice(-found.length));
  }
});

it("finds no records in other data", () => {
  const others = [prose(200_000, 1), markup(200_000, 2), asCsv(rows), noise(200_000), weights(50_000)];
  others.push(
    walk(50_000, 2, 2),
    bytesOf(sound(100_000, 3)),
    picture(300, 200, 4),
    Buffer.alloc(100_000, " "),
  );
  for (const bytes of others)
    expect([parse(bytes, "sqlite"), parse(bytes, "protobuf")]).toEqual([undefined, undefined]);
});

it("checks a bounded number of fields for each byte, though every run leads into a long message that fails at its end", () => {
  const run = Buffer.concat(rows.slice(0, 12).map((row) => field(1, message(row))));
  const trap = Buffer.from([10, ...varint(150_001)]);
  // Seen from an earlier trap, each later one lies inside a string, so the fields stay valid up to the very end.
  const unit = field(2, Buffer.concat([Buffer.from([0]), run, trap]));
  const filler = Buffer.alloc(200, Buffer.from([8, 1]));
  const bytes = Buffer.alloc(600_000, Buffer.concat([unit, filler]));
  expect(parse(bytes, "protobuf")).toBeDefined();
  expect(kernels.fieldsChecked()).toBeLessThan(5 * bytes.length);
});

const cases = Number(process.env.ANS_RECORD_CASES ?? 150);

it.each([
  ["sqlite", [database(rows.slice(0, 300), 512), database(rows.slice(0, 300))]],
  ["protobuf", [delimitedStream(rows.slice(0, 300)), largeMessage(rows.slice(0, 300))]],
] as const)("covers damaged %s exactly, whatever follows it in memory", (format, originals) => {
  let parsed = 0;
  for (let seed = 1; seed <= cases; seed++) {
    const { below, pick } = dice(seed);
    const original = pick(originals);
    const bytes = Buffer.from(original.subarray(below(2000), original.length - below(2000)));
    for (let faults = below(pick([5, 50, 500])); faults > 0; faults--) {
      const at = below(bytes.length);
      bytes.fill(
        pick([0, 2, 10, 13, 127, 128, 255, below(256)]),
        at,
        Math.min(bytes.length, at + pick([1, 1, 2, 12])),
      );
    }
    const lengths = [0, 255].map((after) =>
      parse(bytes, format, after)?.map(({ count, bytes }) => [count, bytes]),
    );
    expect(lengths[1], `seed ${seed}`).toEqual(lengths[0]);
    if (lengths[0]) parsed++;
  }
  expect(parsed).toBeGreaterThan(cases / 2);
});
