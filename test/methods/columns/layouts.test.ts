// The same values should take about the same bytes, however they are laid out.
import { describe, expect, it } from "vitest";
import { encode } from "../inspect.js";
import { bytesOf, dice } from "./inputs.js";

const times = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, i) => make(i));
const sizeOf = (text: string | Buffer) =>
  encode(typeof text === "string" ? bytesOf(text) : new Uint8Array(text)).size;
const joined = (rows: unknown[][], separator: string) =>
  rows.map((row) => `${row.join(separator)}\n`).join("");
const grouped = <Item>(list: Item[], length: number) =>
  times(Math.ceil(list.length / length), (i) => list.slice(i * length, (i + 1) * length));

const { below, pick, random, spell } = dice(1);
const normal = () => 2 * (random() + random() + random() - 1.5);

/** A series in which each value is near the one before. */
function wandering(count: number, start: number, step: number): number[] {
  let value = start;
  return times(count, () => {
    value = start + 0.997 * (value - start) + step * normal();
    return value;
  });
}

const events = times(6000, (i) => [
  new Date(1.7e12 + 900 * i + below(900)).toISOString(),
  pick(["INFO", "INFO", "WARN"]),
  ...["job", i, "took", below(500), "ms", "on", `node-${below(8)}`],
]);
const axes = [0, 200, -5000].map((start) => wandering(4000, start, 1).map((value) => value.toFixed(3)));
const coordinates = times(4000, (i) => axes.map((axis) => axis[i]));
const atoms = coordinates.map((place, i) => [
  `${i + 1}`,
  pick(["N", "CA", "C", "O"]),
  pick(["THR", "ALA", "GLY"]),
  ...place,
]);
const padded = (rows: string[][], pad: (cell: string) => string) => rows.map((row) => row.map(pad));

describe("a table takes about as much as with commas", () => {
  const plain = { events: sizeOf(joined(events, ",")), atoms: sizeOf(joined(atoms, ",")) };
  const utf16 = (text: string) => Buffer.from(`\ufeff${text}`, "utf16le");
  const coloured = events.map(([time, level, ...rest]) => [
    `\x1b[2m${time}\x1b[0m`,
    `\x1b[1;${level === "INFO" ? 32 : 33}m${level}\x1b[0m`,
    ...rest,
  ]);

  it.each<[string, keyof typeof plain, () => string | Buffer]>([
    ["in UTF-16", "events", () => utf16(joined(events, ","))],
    ["in big-endian UTF-16", "events", () => utf16(joined(events, ",")).swap16()],
    ["with colours", "events", () => joined(coloured, " ")],
    [
      "with colour codes that have many semicolons",
      "events",
      () => joined(coloured, " ").replaceAll("[2m", "[38;2;90;90;90m"),
    ],
    ["with a control character as its separator", "events", () => joined(events, "\x01")],
    ["with tildes", "atoms", () => joined(atoms, "~")],
    ["with section signs", "atoms", () => Buffer.from(joined(atoms, "§"))],
    ["with section signs in Latin-1", "atoms", () => Buffer.from(joined(atoms, "§"), "latin1")],
    ["with the lines of a box", "atoms", () => Buffer.from(joined(atoms, "│"))],
    ["with ASCII's own separators", "atoms", () => joined(atoms, "\x1f").replaceAll("\n", "\x1e")],
    [
      "in one line, with semicolons between the rows",
      "atoms",
      () => joined(atoms, ",").replaceAll("\n", ";"),
    ],
    ["in one line, with spaces between the rows", "atoms", () => joined(atoms, ",").replaceAll("\n", " ")],
    ["in one line, with nothing to tell the rows apart", "atoms", () => atoms.join()],
    ["with each cell on its own line", "atoms", () => joined(atoms, "\n")],
    [
      "with a blank line after each row, too",
      "atoms",
      () => atoms.map((row) => `${row.join("\n")}\n\n`).join(""),
    ],
    ["as a JSON array of rows", "atoms", () => JSON.stringify({ rows: atoms })],
    ["with spaces", "atoms", () => joined(atoms, " ")],
    [
      "aligned to the right",
      "atoms",
      () =>
        joined(
          padded(atoms, (cell) => cell.padStart(10)),
          "",
        ),
    ],
    [
      "aligned to the left",
      "atoms",
      () =>
        joined(
          padded(atoms, (cell) => cell.padEnd(10)),
          "",
        ),
    ],
    [
      "with padding between bars",
      "atoms",
      () =>
        joined(
          padded(atoms, (cell) => cell.padStart(10)),
          " | ",
        ),
    ],
    [
      "with no space between its cells",
      "atoms",
      () =>
        joined(
          atoms.map(([id, name, kind, ...place]) => [
            id.padStart(4, "0") + kind + place[2],
            name.padEnd(2),
            ...place.slice(0, 2).map((cell) => cell.padStart(8)),
          ]),
          "",
        ),
    ],
  ])("%s", (_, table, make) => {
    expect(sizeOf(make())).toBeLessThan(1.12 * plain[table]);
  });
});

describe("a long line takes about as much as its cycle, one to a line", () => {
  const series = wandering(30_000, 3000, 40).map(Math.round);
  const calls = times(20_000, () => {
    const depth = below(9);
    const odds = `-0.00,${(-0.3 * depth).toFixed(2)},${(-depth * (2 + random())).toFixed(2)}`;
    return random() < 0.3
      ? "0|0:.:.:.,.,.:15.92"
      : `0|${below(2)}:${depth},0:${depth}:${odds}:${16 + 3 * depth}`;
  });

  it.each([
    ["in a flat array", () => JSON.stringify({ width: 360, values: series }), () => series.join("\n")],
    ["in a JSON matrix", () => JSON.stringify(grouped(series, 400)), () => series.join("\n")],
    ["between semicolons", () => series.join(";"), () => series.join("\n")],
    ["in the rows of a matrix", () => joined(grouped(series, 3000), " "), () => series.join("\n")],
    [
      "in an attribute",
      () => `<mesh points="${coordinates.flat().join(" ")}"/>`,
      () => joined(coordinates, ","),
    ],
    [
      "wrapped inside a document",
      () =>
        `points [\n${grouped(coordinates, 2)
          .map((pair) => `    ${pair.map((point) => point.join(" ")).join(", ")},\n`)
          .join("")}]`,
      () => joined(grouped(coordinates.flat(), 6), ","),
    ],
    ["if its cells have fields", () => joined(grouped(calls, 600), "\t"), () => calls.join("\n")],
  ])("%s", (_, make, makePlain) => {
    expect(sizeOf(make())).toBeLessThan(1.1 * sizeOf(makePlain()));
  });
});

describe("a sequence in groups", () => {
  const inGroups = (bases: string) =>
    joined(
      grouped([...bases], 60).map((line, i) => [
        `${60 * i + 1}`.padStart(9),
        ...grouped(line, 10).map((group) => group.join("")),
      ]),
      " ",
    );

  it("takes little more than two bits a base", () => {
    expect(sizeOf(inGroups(spell(200_000, "acgt")))).toBeLessThan((1.03 * 200_000) / 4);
  });

  it("has its repeats found, wherever the groups start", () => {
    expect(sizeOf(inGroups(spell(50_003, "ACDEFGHIKLMNPQRSTVWY").repeat(4)))).toBeLessThan(
      (1.2 * 50_003 * Math.log2(20)) / 8,
    );
  });
});

it("16-bit text comes back with any units, and with an odd byte at its end", () => {
  const units = times(20_000, (i) =>
    i % 7 === 0 ? 32 : i % 500 === 1 ? below(1 << 16) : pick([0x41, 0x430, 0x1b0a, 0x0a1b]),
  );
  const text = new Uint8Array(Uint16Array.from([0, 1, 2, 3, 10, 27, ...units].reverse()).buffer);
  for (const length of [text.length, text.length - 1])
    expect(encode(text.subarray(0, length), { model: "columns" }).layouts).toEqual(["columns"]);
});
