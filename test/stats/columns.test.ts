import { expect, it } from "vitest";
import { compress, stats } from "../../src/index.js";
import { join, noise } from "../inputs.js";
import { anyText, bytesOf, delimited, dice, records, WRITERS } from "../methods/columns/inputs.js";

const columnsOf = (text, options) => stats(bytesOf(text), options).chosen.columns;
const namesOf = (text, options) =>
  columnsOf(text, options)
    .flatMap(({ name, kind }) => (kind === "layout" ? [] : name))
    .sort();
const total = (columns, key) => columns.reduce((sum, column) => sum + column[key], 0);

const table = records(["word", "price", "address"], 3000, 2);
const IN_CHUNKS = { blockSize: 1 << 16 };

it("gives each column its kind, its bytes, its entropy and its bits", () => {
  const { below, pick, spell } = dice(1);
  const count = 8000;
  const rows = Array.from({ length: count }, (_, i) =>
    [
      i,
      pick(["north", "south", "east_", "west_"]),
      1000 + below(1024),
      spell(8, "0123456789abcdef"),
      "EUR",
    ].map(String),
  );
  const columns = columnsOf(delimited({ names: ["id", "side, or wing", "amount", "hash", "unit"], rows }));
  const [hash, amount, side] = columns;
  expect(hash).toMatchObject({ name: "hash", kind: "hex", cells: count, bytes: 8 * count });
  expect(amount).toMatchObject({ name: "amount", kind: "integers", bytes: 4 * count });
  expect(side).toMatchObject({ name: "side, or wing", kind: "words", bytes: 5 * count });
  for (const [column, bits] of [
    [hash, 32],
    [amount, 10],
    [side, 2],
  ])
    expect(column.bits / count / bits).toBeCloseTo(1, 1);
  expect(side.entropyBits / count).toBeCloseTo(2, 2);
  const named = (name) => columns.find((column) => column.name === name);
  expect(named("id").entropyBits).toBeCloseTo(count * Math.log2(count), 3);
  expect(named("id").bits).toBeLessThan(count / 20);
  expect(named("unit")).toMatchObject({ kind: "constant", bytes: 3 * count, entropyBits: 0, bits: 0 });
});

it.each([
  ["csv", ["address", "price", "word"]],
  ["jsonLines", ["more.address", "more.price", "word"]],
  ["json", ["more.address", "more.price", "word"]],
  ["xml", ["row", "row@address", "row@price"]],
  ["sql", ["sales.1", "sales.2", "sales.3"]],
  ["fastq", ["bases", "name 1", "name 2", "name 3", "name 4", "plus", "qualities"]],
])("names the columns of %s, in one chunk or in several", (writer, names) => {
  const text = WRITERS[writer](table);
  expect(text.length).toBeGreaterThan(IN_CHUNKS.blockSize);
  expect(namesOf(text)).toEqual(names);
  expect(namesOf(text, IN_CHUNKS)).toEqual(names);
});

it.each([
  ["a separator outside ASCII", (csv) => Buffer.from(csv.replaceAll(",", "│"))],
  ["rows that end in a semicolon", (csv) => Buffer.from(csv.replaceAll("\n", ";"))],
  ["UTF-16 and its byte order mark", (csv) => Buffer.from(`\ufeff${csv}`, "utf16le")],
])("reads the header of a table with %s", (_, write) => {
  const names = stats(write(WRITERS.csv(table))).chosen.columns.map(({ name }) => name);
  expect(names.filter((name) => !name.startsWith("(")).sort()).toEqual(["address", "price", "word"]);
});

it("names the places in JSON's rows, and leaves colour codes out of a log's names", () => {
  expect(namesOf(JSON.stringify({ data: table.rows }))).toEqual(["data[0]", "data[1]", "data[2]"]);
  const log = table.rows.map(([, price]) => `\x1b[32mINFO\x1b[0m paid ${price}\n`).join("");
  expect(namesOf(log, { model: "columns" })).toEqual(["INFO paid"]);
});

it("names a log's columns by the words before them, and a dump's by its definitions", () => {
  expect(namesOf(WRITERS.log(records(["serial", "price", "address"], 500, 1)))).toEqual(
    expect.arrayContaining(["price=", "address=", "INFO served"]),
  );
  const definition =
    'CREATE TABLE "sales" (\n  [the word] CHAR(9),\n  price NUMERIC(10,2),\n  `host` TEXT\n);\n';
  expect(namesOf(definition + WRITERS.sql(table))).toEqual(["sales.host", "sales.price", "sales.the word"]);
});

it("gives a chunk that starts deep in a document the paths of the first", () => {
  const names = namesOf(`{"reply":{"rows":${WRITERS.json(table)}}}`, IN_CHUNKS);
  expect(names).toEqual(["reply.rows.more.address", "reply.rows.more.price", "reply.rows.word"]);
});

it("finds a header below a title, and takes no row of data for one", () => {
  expect(namesOf(`\xef\xbb\xbfSales report\n\n${WRITERS.csv(table)}`)).toEqual(["address", "price", "word"]);
  expect(namesOf(`\xef\xbb\xbf${WRITERS.tsv(table)}`)).toEqual(["address", "price", "word"]);
  expect(namesOf(WRITERS.csv(table).replace(/.*\n/, ""))).toEqual(["column 1", "column 2", "column 3"]);
});

it("finds a table inside an archive, and has no columns where there are none", () => {
  const archive = join(noise(40_000), new Uint8Array(512), bytesOf(WRITERS.csv(table)), new Uint8Array(512));
  expect(stats(archive).chosen.columns.map(({ name }) => name)).toContain("price");
  expect(stats(noise(5000)).chosen).not.toHaveProperty("columns");
});

it("finds the columns of 16-bit text, and counts no byte or bit twice", () => {
  const text = Buffer.from(WRITERS.csv(table), "utf16le");
  const { chosen, compressedBytes } = stats(text);
  const names = chosen.columns.map(({ name }) => name);
  expect(names).toEqual(expect.arrayContaining(["(16-bit text)", "address", "price", "word"]));
  expect(total(chosen.columns, "bytes")).toBe(text.length);
  expect(compressedBytes - total(chosen.columns, "bits") / 8).toBeOneOf([19, 20, 21, 22]);
});

it("finds numbers between padding, and gives the padding to the layout", () => {
  const { below } = dice(3);
  const numbers = Array.from({ length: 3 * 6000 }, () => String(below(4096)));
  const text = numbers.map((number, i) => number.padStart(9) + (i % 3 === 2 ? "\n" : "")).join("");
  const integers = columnsOf(text, { model: "columns" }).filter(({ kind }) => kind === "integers");
  expect(total(integers, "bytes") / numbers.join("").length).toBeCloseTo(1, 2);
  expect(total(integers, "bits") / (12 * numbers.length)).toBeCloseTo(1, 1);
});

it("accounts for every byte and every bit, whatever the text", () => {
  let split = 0;
  for (let seed = 0; seed < 16; seed++) {
    const [text, options] = [
      anyText(seed, 300),
      { model: "columns", level: 5 + (seed % 2), checksum: false },
    ];
    const { columns } = stats(text, options).chosen;
    if (!columns) continue;
    split++;
    expect(total(columns, "bytes")).toBe(text.length);
    expect(columns.every(({ bits }) => Number.isInteger(bits) && bits >= 0)).toBe(true);
    // The frame's header takes 6 bytes, the chunk's 3 to 7, and the end marker 2 to 4.
    const framing = compress(text, options).length - total(columns, "bits") / 8;
    expect(framing).toBeOneOf([11, 12, 13, 14, 15, 16, 17]);
  }
  expect(split).toBeGreaterThan(12);
});
