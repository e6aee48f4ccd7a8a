import { describe, expect } from "vitest";
import { stats } from "../../src/index.js";
import { TEXT, test } from "../cli/sandbox.js";
import { geometric, join, mixture, noise } from "../inputs.js";
import { bytesOf, delimited, records } from "../methods/columns/inputs.js";

const widest = (report: string) => Math.max(...report.split("\n").map((line) => line.length));
const parseLines = (output: string) =>
  output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));

describe("ans stats", () => {
  test("--json gives the library's figures for files and pipes, and the size that compress writes", ({
    box,
  }) => {
    const data = mixture(1_500_000);
    box.write("a", data);
    const expected = stats(data, { accuracy: 2, level: 3 });
    expect(parseLines(box.ok("cat a | ans stats --json --no-estimates -3 --accuracy 2 a -"))).toEqual([
      { file: "a", ...expected },
      { file: "stdin", ...expected },
    ]);
    box.ok("ans compress -3 --accuracy 2 a");
    expect(box.size("a.ans")).toBe(expected.compressedBytes);
  });

  test("the report has the figures of the format's worked example", ({ box }) => {
    box.write("a", "abaacabaabaacaabaaab");
    const report = box.ok("ans stats --model order0 --table-log 5 a");
    for (const line of [
      /^a: 20 B, 3 distinct symbols$/m,
      /^ +ans compress +25 +10\.0000 +0\.800$/m,
      /^ +100\.0% +order 0$/m,
      /^ +entropy +25 /m,
      /^ +coder redundancy +\+5 /m,
      /^ +the paper's limit +\(8\) .*\(none\)$/m,
      /^ +tables +\+32 /m,
      /^ +container +\+138 /m,
      /^ +output +200 /m,
      /^ +'a' +65\.0% +#{56}$/m,
      /^ +'b' +25\.0% +#{21}\|$/m,
    ]) {
      expect(report).toMatch(line);
    }
  });

  test("the chart follows the entropy, in blocks where the locale has them", ({ box }) => {
    const flat = Uint8Array.from({ length: 1 << 15 }, (_, index) => index);
    box.write("a", join(new Uint8Array(1 << 15), flat));
    expect(box.ok("ans stats --no-estimates a")).toMatch(/^ {2}8 \| {32}#{32}$/m);
    expect(box.ok("LANG=C.UTF-8 ans stats --no-estimates a")).toMatch(/^ {2}2 \| {32}█{32}$/m);
  });

  test.for([
    ["empty", new Uint8Array(0)],
    ["one byte", Uint8Array.of(0)],
    ["one symbol", new Uint8Array(5000)],
    ["noise", noise(5000)],
    ["skewed", geometric(100_000, 0.01)],
    ["mixed", mixture(300_000)],
  ] as const)("%s input gives sensible figures within 80 columns", ([, data], { box }) => {
    box.write("a", data);
    const report = box.ok("LANG=C.UTF-8 ans stats --sweep a");
    expect(report).not.toMatch(/NaN|Infinity|undefined|null|\s-0(\.0+)?%?\s/);
    expect(widest(report)).toBeLessThanOrEqual(80);
  });

  test("control bytes are escaped, in symbols and in names", ({ box }) => {
    box.write("a\x1b\nb", Uint8Array.of(0x1b, 0x0a, 0x00, 0x7f, 0x9b, 0xff));
    const report = box.ok("ans stats a*");
    expect(report).toMatch(/^[ -~\n]*$/);
    for (const shown of ["a\\x1b\\nb:", "'\\x1b'", "'\\n'", "'\\x00'", "'\\x7f'", "'\\x9b'", "'\\xff'"]) {
      expect(report).toContain(shown);
    }
  });

  test("columns have their names, escaped and cut to fit, and -v lists all in full", ({ box }) => {
    const { rows } = records(new Array(30).fill("price"), 600, 1);
    const names = rows[0].map((_, i) =>
      i === 0 ? "red\x1b[31m" : `a very long question, the one of number ${i}`,
    );
    for (const row of rows) row[0] += row[0].length * 7919;
    box.write("a", bytesOf(delimited({ names, rows }, ";")));
    const report = box.ok("ans stats --no-estimates a");
    expect(widest(report)).toBeLessThanOrEqual(80);
    expect(report).toMatch(/^ +decimals +[\d,]+ +[\d,]+ +[\d,]+ +[\d.]+% +a very long q\.\..*number \d+$/m);
    expect(report).toContain("(11 others; -v lists all)");
    const full = box.ok("ans stats -v --no-estimates a");
    expect(full).toMatch(/^[ -~\n]*$/);
    for (const name of ["red\\x1b[31m", ...names.slice(1)]) expect(full).toContain(`  ${name}\n`);
    expect(box.ok("ans -c a | ans list -v")).toMatch(/ columns.{0,30}\n$/);
  });

  test("ends with estimates for other flags, but sends a compressed file to list", ({ box }) => {
    box.write("a");
    const rows = ["as given +\\d", "-2 +~", "-9 +~", "--ultra +~"].map((row) => `  ${row}.* MB/s\\n`);
    expect(box.ok("ans stats a")).toMatch(new RegExp(`\\nEstimates, from samples.*\\n${rows.join("")}$`));
    expect(box.ok("ans -c a | ans stats")).toMatch(/already compressed by ans.*\n.*use ans list.*\n$/);
    const result = JSON.parse(box.ok("ans -c a | ans stats --json"));
    expect([result.isCompressed, result.estimates]).toEqual([true, undefined]);
  });

  test("--sweep shows the r that blocks really got, and is in the JSON", ({ box }) => {
    box.write("a", geometric(300, 0.7));
    expect(box.ok("ans stats --no-estimates --sweep a")).toMatch(/^15 +13( +-?[\d.,]+){8}$/m);
    expect(JSON.parse(box.ok("ans stats --no-estimates --sweep --json a")).sweep.accuracies).toHaveLength(9);
  });
});

describe("ans bench", () => {
  test("reports the sizes that compress writes", ({ box }) => {
    box.write("a");
    const { results, ...input } = JSON.parse(box.ok("ans bench --json --model order0 --no-check a"));
    expect(input).toEqual({ file: "a", bytes: TEXT.length, partial: false });
    expect(results).toHaveLength(3);
    for (const { codec, compressedBytes } of results) {
      box.ok(`ans -f --model order0 --no-check --codec ${codec} a`);
      expect(compressedBytes).toBe(box.size("a.ans"));
    }
  });

  test("--levels, and lists of shuffles and accuracies, have a row for each", ({ box }) => {
    box.write("a", geometric(50_000, 0.8));
    const sizes = (flags) =>
      JSON.parse(box.ok(`ans bench --json ${flags} a`)).results.map((row) => row.compressedBytes);
    const written = (flags) => Number(box.ok(`ans -c ${flags} a | wc -c`));
    expect(sizes("--levels 1,5")).toEqual(["-1", "-5"].map(written));
    expect(sizes("--model order0 --shuffle none --accuracy 0,8")).toEqual(
      ["--shuffle none", "--accuracy 0", "--accuracy 8"].map((coder) => written(`--model order0 ${coder}`)),
    );
    box.fails("ans bench --levels 2,10 a", "from 1 to 9, not 10", 2);
    box.fails("ans bench --shuffle step,odd a", "expected one of linear", 2);
    box.fails("ans bench --codec tans --accuracy 1,2 a", "contradicts", 2);
  });

  test("says so when it measures only the start of its input", ({ box }) => {
    box.write("a", noise(2048));
    const report = box.ok("cat a | ans bench -1 --codec tans --limit 1K");
    expect(report).toMatch(/^stdin: the first 1\.00 KiB/);
    expect(report).toMatch(/^ +order0 +tans linear +1,040 +0\.985 +[\d.,]+ MB\/s +[\d.,]+ MB\/s$/m);
    expect(box.ok("ans bench -1 --codec tans --limit 2K a")).toMatch(/^a: 2\.00 KiB/);
    box.fails("ans bench --limit 0 a", "--limit must be", 2);
  });

  test("gives no speed for empty input", ({ box }) => {
    expect(box.ok("ans bench -1 --codec tans < /dev/null")).toMatch(/tans linear +8 +0\.000 +- +-\n$/);
  });
});

test.for(["stats", "bench"])("ans %s reports bad files and options in one line", (command, { box }) => {
  box.fails(`ans ${command} missing`, "missing: no such file");
  box.fails(`ans ${command} --shuffle step --accuracy 2 missing`, "contradicts", 2);
  expect(widest(box.ok(`ans ${command} --help`))).toBeLessThanOrEqual(80);
});
