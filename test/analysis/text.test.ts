import { describe, expect, it } from "vitest";
import { Analysis } from "../../src/analysis/index.js";
import { cellAt, findFields } from "../../src/analysis/text/fields.js";
import { findStructured } from "../../src/analysis/text/index.js";
import type { Syntax } from "../../src/analysis/text/syntax.js";
import { trySyntaxes } from "../../src/analysis/text/trial.js";
import { wideTextIn } from "../../src/analysis/text/wide.js";
import { times } from "../../src/base/lists.js";
import { bytesOf, copyIn, type Span, withMemory } from "../../src/base/memory.js";
import { dice, records, WRITERS } from "../methods/columns/inputs.js";

function within<Result>(text: string | Uint8Array, look: (input: Span) => Result): Result {
  const bytes = typeof text === "string" ? Buffer.from(text, "latin1") : text;
  return withMemory(bytes.length, () => look(copyIn(bytes)));
}

/** The cells of each field. */
function cellsOf(text: string, syntax: Syntax): string[][] {
  return within(text, (input) =>
    Array.from(findFields(input, syntax).fields.values(), (field) =>
      times(field.count, (i) => Buffer.from(bytesOf(cellAt(field, i))).toString("latin1")),
    ),
  );
}

const { below, pick, spell } = dice(1);

describe("the trial", () => {
  const table = records(["serial", "word", "price", "integer"], 2000, 1);

  it.each([
    ["csv", { name: "delimited", delimiter: 44, newline: 10, width: 4 }],
    ["oneLine", { name: "delimited", delimiter: 58, newline: 9, width: 4 }],
    ["jsonLines", { name: "json" }],
    ["xml", { name: "xml" }],
    ["sql", { name: "sql" }],
    ["fastq", { name: "fastq" }],
  ] as const)("finds the syntax of %s", (writer, syntax) => {
    expect(within(WRITERS[writer](table), trySyntaxes)?.syntax).toMatchObject(syntax);
  });

  it("finds the width of rows that nothing marks, and none in a plain list", () => {
    const cells = times(2000, (i) => [`id-${7000 + i}`, pick(["on", "off"]), below(999)]).flat();
    expect(within(cells.join("\n"), trySyntaxes)?.syntax).toEqual({ name: "cycle", delimiter: 10, width: 3 });
    expect(within(times(5000, (i) => 3 * i).join("\n"), trySyntaxes)?.syntax.name).not.toBe("cycle");
  });

  it("takes a long array with gaps as one column", () => {
    const values = times(20_000, (i) => (below(3) === 0 ? null : 5000 + i));
    expect(within(JSON.stringify({ values }), trySyntaxes)?.syntax).toEqual({
      name: "cycle",
      delimiter: 44,
      width: 1,
    });
  });

  it("cuts at fixed places where spaces do not tell the cells apart", () => {
    const towns = times(300, () => times(1 + below(3), () => spell(2 + below(3))).join(" "));
    const lineOf = (i: number) =>
      `${10_000 + i} ${pick(towns).padEnd(15)}${(i / 7).toFixed(2).padStart(8)}\n`;
    expect(within(times(2000, lineOf).join(""), trySyntaxes)?.syntax).toEqual({
      name: "fixed",
      cuts: [5, 29],
    });
  });

  it("passes over JSON whose many keys come in any order", () => {
    const keys = times(2000, () => spell(6));
    const lineOf = () => `{${times(8, () => `"${pick(keys)}":"${below(999)}-${below(99)}"`)}}\n`;
    const [text] = within(times(2000, lineOf).join(""), (input) =>
      findStructured(new Analysis(input, {}), input.length),
    );
    expect(text?.gain ?? 0).toBeLessThanOrEqual(0);
  });

  it("does not take small numbers for 16-bit text", () => {
    expect(
      within(new Uint8Array(Uint16Array.from(times(5000, () => below(100))).buffer), wideTextIn),
    ).toBeUndefined();
  });
});

describe("the scanners", () => {
  it("find the cycle of a list, and numbers that touch", () => {
    const [xs, ys] = [times(100, (i) => `${5000 + i}.5`), times(100, (i) => `-${70 + (i % 9)}e-3`)];
    const path = `<path d="${xs.map((x, i) => x + ys[i]).join(" ")}"/>`;
    expect(cellsOf(path, { name: "xml" })).toEqual([xs, ys]);
  });

  it("do not take the numbers between the words of a long line for a list", () => {
    const [xs, ys] = [1000, 700_000].map((first) => times(100, (i) => String(first + i)));
    expect(cellsOf(xs.map((x, i) => `δ,${x},${ys[i]}`).join(), { name: "log" })).toEqual([xs, ys]);
  });

  it("find the cycle of lists that are all short", () => {
    const [xs, ys] = [10, 50].map((first) => times(120, (i) => (first + i / 77).toFixed(5)));
    const shape = (first: number) =>
      `<p d="${times(12, (i) => `${xs[first + i]},${ys[first + i]}`).join(" ")}"/>`;
    expect(cellsOf(times(10, (i) => shape(12 * i)).join(""), { name: "xml" })).toEqual([xs, ys]);
  });

  it("keep apart the two numbers of each short array in a long line", () => {
    const [xs, ys] = [10, 50].map((first) => times(100, (i) => (first + i / 77).toFixed(5)));
    expect(cellsOf(`{"line":[${xs.map((x, i) => `[${x},${ys[i]}]`)}]}`, { name: "json" })).toEqual([xs, ys]);
  });

  it("leave out colours, and the padding of numbers", () => {
    const numbers = times(20, (i) => String(i ** 3));
    const linesOf = (write: (cell: string) => string) => numbers.map((cell) => `${write(cell)}\n`).join("");
    expect(
      cellsOf(
        linesOf((cell) => `\x1b[1;32m${cell}\x1b[0m`),
        { name: "log" },
      ),
    ).toEqual([numbers]);
    expect(
      cellsOf(
        linesOf((cell) => `a ${cell.padStart(6)}`),
        { name: "fixed", cuts: [1] },
      ),
    ).toEqual([numbers.map(() => "a"), numbers]);
  });

  it("pass a torn JSON string once, however many quotes it holds", () => {
    // Searching on from each of these quotes would take an hour.
    const ids = times(20, (i) => String(i));
    const text = `{"s":"${',\\"'.repeat(1 << 20)}"x}\n${ids.map((id) => `{"id":${id}}\n`).join("")}`;
    expect(cellsOf(text, { name: "json" }).filter(({ length }) => length === ids.length)).toEqual([ids]);
  });

  it("keep only as many fields as the length of the text pays for", () => {
    const row = `{${times(2000, (i) => `"k${i}":${i}`)}}\n`;
    expect(cellsOf(row.repeat(12) + '{"common":1}\n'.repeat(20), { name: "json" })).toEqual([
      times(20, () => "1"),
    ]);
  });
});
