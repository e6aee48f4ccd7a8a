// The expected values are read from the format pages themselves.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { readGraph } from "./decoder/columns/graph.js";
import { walk } from "./decoder/columns/walk.js";
import { decode } from "./decoder/frames.js";
import { codecOf, slotsOf } from "./decoder/payloads.js";
import { log, Reader } from "./decoder/reader.js";
import { readTable } from "./decoder/tables.js";
import { sourceOf } from "./writer/columns.js";

const page = readFileSync(new URL("../../docs/format.md", import.meta.url), "utf8");
const section = page.split("## A worked example")[1].split("\n## ")[0];
const [byteRows, bitRows, stepRows] = section.match(/(^\|.*\n)+/gm).map((table) =>
  table
    .trim()
    .split("\n")
    .slice(2)
    .map((row) => row.split("|").map((cell) => cell.replaceAll("`", "").trim()))
    .map((cells) => cells.slice(1, -1)),
);

const bytesOf = (rows) => Buffer.from(rows.map(([hex]) => hex.replaceAll(" ", "")).join(""), "hex");
const field = (meaning) => bytesOf(byteRows.filter((row) => row[1] === meaning));
const bitsOf = (bytes) => [...bytes].flatMap((byte) => [...byte.toString(2).padStart(8, "0")].reverse());

const original = section.match(/printf (\w+)/)[1];
const file = bytesOf(byteRows);

function readExampleTable() {
  const content = new Reader(field("r and the table"), "content-ends");
  const table = readTable(content, 2 ** content.bits(4), new Set());
  return { table, slots: slotsOf(table, 32, codecOf(0)) };
}

test("both decoders read the example", () => {
  expect(decode(file).toString()).toBe(original);
  expect(Buffer.from(decompress(file)).toString()).toBe(original);
});

test("the example is what its options write", () => {
  expect(Buffer.from(compress(Buffer.from(original), { model: "order0", tableLog: 5 }))).toEqual(file);
});

test("the table has the bits, frequencies and range shown", () => {
  const { table, slots } = readExampleTable();
  const [a, b, c] = table.slice(97);
  expect(bitRows.flatMap(([bits]) => bits.match(/[01]/g))).toEqual(bitsOf(field("r and the table")));
  expect(section).toContain(`frequencies ${a}, ${b} and ${c},`);
  expect(section).toContain(`\`${String.fromCharCode(...slots.map(({ symbol }) => symbol))}\``);
});

test("the payload takes the steps shown", () => {
  const { table, slots } = readExampleTable();
  const bits = bitsOf(field("the payload"));
  const take = (count) => bits.splice(0, count).join("");
  const numberOf = (text) => Number.parseInt(`0${[...text].reverse().join("")}`, 2);

  const [marker, start] = [take(bits.indexOf("1") + 1), take(5)];
  expect(section).toContain(`\`${marker}\`, and then \`${start}\` for the state 32 + ${numberOf(start)}`);
  let state = 32 + numberOf(start);
  const steps = [...original].map(() => {
    const { symbol, earlier } = slots[state - 32];
    const x = table[symbol] + earlier;
    const read = take(5 - log(x));
    const row = [`${state}`, String.fromCharCode(symbol), `${table[symbol]} + ${earlier}`, read];
    state = x * 2 ** read.length + numberOf(read);
    return [...row, `${state}`];
  });
  expect(stepRows).toEqual([...steps.slice(0, 5), ["…", "", "", "", ""], steps.at(-1)]);
});

test("the graph of columns writes its rows", () => {
  const example = readFileSync(new URL("../../docs/format/columns.md", import.meta.url), "utf8")
    .split("## An example")[1]
    .split("\n## ")[0];
  const quoted = (pattern) => [...example.matchAll(pattern)].map((match) => match.slice(1));
  const graph = bytesOf(quoted(/^\| `([0-9a-f ]+)` \|/gm));
  const tapes = bytesOf(quoted(/(?<!\| )`((?:[0-9a-f]{2} ?)+)`/g));
  const rows = quoted(/`(\d+,\w+)`/g).map(([row]) => `${row}\n`);
  const columns = readGraph([sourceOf(graph), sourceOf(tapes)], 0, new Set());
  expect(rows).toHaveLength(3);
  expect(String(Buffer.from(walk(columns, rows.join("").length, new Set())))).toBe(rows.join(""));
});
