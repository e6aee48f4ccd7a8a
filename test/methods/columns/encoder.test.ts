import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Analysis } from "../../../src/analysis/index.js";
import { findStructured } from "../../../src/analysis/text/index.js";
import { copyIn, withMemory } from "../../../src/base/memory.js";
import { compress } from "../../../src/index.js";
import { decode } from "../../format/decoder/frames.js";
import { firstDifference, join, noise } from "../../inputs.js";
import { encode } from "../inspect.js";
import { anyText, bytesOf, delimited, dice, ODD_CELLS, quoted, records, WRITERS } from "./inputs.js";

const sizeOf = (text, options) => encode(bytesOf(text), options).size;
const methodOf = (text, options) => encode(bytesOf(text), options).layouts.join();
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

describe("any records, with odd cells and tears, come back exactly", () => {
  it.each([
    [{ model: "columns" }, 150, 300],
    [{ model: "columns", level: 6 }, 40, 300],
    [{ level: 9 }, 6, 1000],
    [{ ultra: true }, 6, 1500],
  ])("under %j", (options, count, rows) => {
    const layouts = times(count, (seed) => encode(anyText(seed + count, rows), options).layouts[0]);
    const split = layouts.filter((layout) => layout === "columns").length;
    expect(split).toBeGreaterThan(options.model ? 0.9 * count : 0);
  });

  it.each([
    ["JSON", (i) => `{"id":${i * i},"version":7,"load":${i % 7},"port":80}\n`],
    ["a log", (i) => `job ${i * i} on node 7 took ${i % 7} of 80 ms\n`],
  ])("wherever the end of %s is cut", (_, lineOf) => {
    // Cut just before a constant field, the text ends where that field's bytes would otherwise be part of a suffix.
    const text = times(1000, lineOf).join("");
    for (let cut = 0; cut < 60; cut++)
      expect(methodOf(text.slice(0, text.length - cut), { model: "columns" })).toBe("columns");
  });

  it("in the second decoder too", () => {
    for (let seed = 0; seed < 20; seed++) {
      const text = anyText(seed, 100);
      expect(firstDifference(decode(compress(text, { model: "columns" })), text), `seed ${seed}`).toBe(-1);
    }
  });
});

describe("sizes are near the information in the records", () => {
  const COUNT = 5000;
  /** The table's bits for each row. */
  function bitsEach(makeRow, write = WRITERS.csv) {
    const d = dice(7);
    const rows = times(COUNT, (i) => makeRow(d, i).map(String));
    return (8 * sizeOf(write({ names: rows[0].map((_, i) => "abcd"[i]), rows }))) / COUNT;
  }
  const colours = ["red", "green", "blue", "black"];
  const dateOf = (day) => new Date(864e5 * (19000 + day)).toISOString().slice(0, 10);

  it.each(["csv", "tsv", "json", "jsonLines", "xml", "sql", "aligned"])("in %s", (writer) => {
    const row = ({ pick, below }, i) => [i + 10_000, pick(colours) + 1, (100 + below(4096) / 100).toFixed(2)];
    const bits = bitsEach(row, WRITERS[writer]);
    expect(bits).toBeGreaterThan(2 + 12);
    expect(bits).toBeLessThan(2 + 12 + 1);
  });

  // biome-ignore format: a table
  it.each([
    ["signed integers", 16, ({ below }) => below(2 ** 16) - 2 ** 15],
    ["a rising count", 3, ({ below }, i) => 8 * i + below(8)],
    ["decimals in their shortest form", 14, ({ below }) => below(2 ** 14) / 1000],
    ["floats printed as doubles", 23, ({ random }) => Math.fround(1 + random())],
    ["times", 2, ({ below }, i) => new Date(17e11 + 4000 * i + 1000 * below(4)).toISOString()],
    ["day-first dates", 0, (_, i) => dateOf(i >> 4).split("-").reverse().join("/")],
    ["addresses", 16, ({ below }) => `10.1.${below(256)}.${below(256)}`],
    ["hashes", 160, ({ spell }) => spell(40, "0123456789abcdef")],
  ])("for %s: %i bits", (_, bits, make) => {
    expect(bitsEach((d, i) => ["row", make(d, i), "end"])).toBeLessThan(1.05 * bits + 1);
  });

  it("for a column that follows from another, or is the sum of two", () => {
    const stateOf = ({ below }) => below(64);
    expect(
      bitsEach((d) => [stateOf(d)].flatMap((code) => [`zone-${code * 37}`, colours[code % 4]])),
    ).toBeLessThan(6 + 1);
    expect(bitsEach(({ below }) => [below(4096), below(4096)].reduce((a, b) => [a, b, a + b]))).toBeLessThan(
      24 + 1,
    );
  });

  it("for a column that is another in other units", () => {
    const row = ({ below }) =>
      [1000 + below(4096)].flatMap((inches) => [inches, (0.0254 * inches).toFixed(4)]);
    expect(bitsEach(row)).toBeLessThan(12 + 1);
  });

  it.each([",", " | "])("for a log with %j in each line, which is no table", (mark) => {
    const { below } = dice(1);
    const message = (i) =>
      ["job # took @ ms", "sent @ bytes of file #"][i % 2].replace("#", i).replace("@", 100 + below(512));
    const lineOf = (i) => `${dateOf(0)} 12:00:00${mark}${100 + below(512)} INFO ${message(i)}\n`;
    expect((8 * sizeOf(times(COUNT, lineOf).join(""))) / COUNT).toBeLessThan(9 + 9 + 1);
  });

  it("for a log, whose lines differ in kind", () => {
    const { below } = dice(1);
    const lineOf = (i) =>
      [`opened port ${1024 + below(1024)}`, `read ${1024 + below(1024)} bytes\n\tfrom disk`][below(2)] +
      ` (job ${i})`;
    const log = times(COUNT, (i) => `${new Date(17e11 + 1000 * i).toISOString()} ${lineOf(i)}\n`).join("");
    expect((8 * sizeOf(log)) / COUNT).toBeLessThan(1 + 10 + 3.5);
  });
});

describe("untidy files", () => {
  const table = records(["serial", "word", "price", "time", "integer", "prose"], 4000, 3);
  const clean = WRITERS.csv(table);
  const size = sizeOf(clean);
  const changing = (share, change) => {
    const { random } = dice(5);
    return clean.replace(/.+/g, (line) => (random() < share ? change(line, random()) : line));
  };

  it.each(
    Object.entries({
      CRLF: () => clean.replaceAll("\n", "\r\n"),
      "semicolons and decimal commas": () => delimited(table, ";").replace(/(\d)\.(\d+;)/g, "$1,$2"),
      tabs: () => WRITERS.tsv(table),
      "a BOM": () => `\xef\xbb\xbf${clean}`,
      "a title": () => `Sales, by day\nExported 2024-01-05\n\n${clean}`,
      "empty rows": () => changing(0.02, (line, chance) => `${line}\n${chance < 0.5 ? "" : ",,,,,"}`),
      "ragged rows": () =>
        changing(0.01, (line, chance) => (chance < 0.5 ? `${line},more` : line.replace(/,[^,]*$/, ""))),
      "torn rows": () => changing(0.01, (line, chance) => line.slice(0, chance * line.length)),
      "every cell quoted": () => clean.replace(/[^,\n]+/g, quoted),
      "day-first dates": () => clean.replace(/(\d{4})-(\d\d)-(\d\d)T/g, "$3.$2.$1 "),
      "a start inside a quoted cell": () => `of a, long\nremark",7\n${clean.replace(/[a-z ]+$/gm, quoted)}`,
    }),
  )("cost at most 8%% more with %s", (_, make) => {
    expect(sizeOf(make())).toBeLessThan(1.08 * size);
  });

  it("cost at most 8% more when JSON is indented", () => {
    const json = WRITERS.json(table);
    expect(sizeOf(json.replace(/[{,](?=")/g, "$&\n    ").replaceAll('":', '": '))).toBeLessThan(
      1.08 * sizeOf(json),
    );
  });

  it("cost at most 8% more inside an archive", () => {
    const padding = new Uint8Array(700);
    expect(encode(join(padding, noise(30_000), padding, bytesOf(clean), padding)).size - 30_000).toBeLessThan(
      1.08 * size,
    );
  });

  it("pay a few bytes for an odd cell, beyond its own", () => {
    const cells = ODD_CELLS.filter(({ length }) => length < 30);
    for (const column of [0, 2, 3]) {
      const rows = table.rows.map((row, i) =>
        i % 100 === 50 ? row.with(column, cells[(i - 50) / 100] ?? row[column]) : row,
      );
      expect(sizeOf(WRITERS.csv({ ...table, rows })) - size).toBeLessThan(
        cells.join("").length + 8 * cells.length,
      );
    }
  });
});

describe("hostile shapes", () => {
  const { below } = dice(1);
  const nameOf = (i) => (Math.imul(i, 0x9e3779b1) >>> 0).toString(36);

  it.each(
    Object.entries({
      "distinct keys": () => `{${times(100_000, (i) => `"${nameOf(i)}":1`)}}`,
      "distinct elements": () => times(30_000, (i) => `<${nameOf(i)} a="1"/>`).join(""),
      "nesting 100,000 deep": () => `${'{"a":'.repeat(100_000)}1${"}".repeat(100_000)}`,
      "one endless line": () => times(100_000, () => below(100)).join(" "),
      "quotes that never close": () => `${"a,b,c\n".repeat(3000)}${'"a,"x,1\n'.repeat(50_000)}`,
    }),
  )("with %s cost no more than matches", (_, make) => {
    const text = make();
    expect(sizeOf(text)).toBeLessThan(1.01 * sizeOf(text, { model: "matches" }) + 16);
  });

  it("fall back to matches even if columns are asked for", () => {
    expect(methodOf("onewordwithoutend".repeat(500), { model: "columns" })).toMatch(/^matches/);
  });
});

describe("levels", () => {
  const text = WRITERS.jsonLines(records(["serial", "word", "price", "prose", "lookedUp"], 1500, 1));

  it("split text from level 4 up", () => {
    expect([2, 3, 4, 5].map((level) => methodOf(text, { level }) === "columns")).toEqual([
      false,
      false,
      true,
      true,
    ]);
  });

  it("get smaller with effort", () => {
    expect(sizeOf(text, { level: 9 })).toBeLessThan(sizeOf(text));
    expect(sizeOf(text, { ultra: true })).toBeLessThan(sizeOf(text, { level: 9 }));
  });

  it.each(["node", "container", "cli/files"])("make no plan for the source code in %s", (folder) => {
    const path = new URL(`../../../src/${folder}/`, import.meta.url);
    const names = readdirSync(path).filter((name) => name.endsWith(".ts"));
    const source = join(...names.map((name) => readFileSync(new URL(name, path))));
    expect(
      withMemory(source.length, () => findStructured(new Analysis(copyIn(source), {}), source.length)),
    ).toEqual([]);
  });

  it("take a table whose first column is empty for one", () => {
    const { names, rows } = records(["constant", "word", "price", "prose"], 1000, 1);
    expect(methodOf(WRITERS.tsv({ names, rows: rows.map((row) => row.with(0, "")) }))).toBe("columns");
  });

  it("take a table with a thousand columns for one", () => {
    const { below } = dice(1);
    const rows = times(150, () => times(1000, (column) => 10 * column + below(4)));
    expect((8 * sizeOf(`${rows.join("\n")}\n`)) / 150_000).toBeLessThan(2 + 1);
  });

  it("leave prose alone", () => {
    expect(methodOf(records(["prose"], 3000, 1).rows.join(", and "))).toMatch(/^matches/);
  });
});
