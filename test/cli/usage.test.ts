import { readFileSync } from "node:fs";
import { describe, expect } from "vitest";
import { TEXT, test } from "./sandbox.js";

describe("help", () => {
  test("lists the commands and has examples", ({ box }) => {
    const help = box.ok("ans --help");
    for (const word of ["compress", "decompress", "test", "list"]) expect(help).toContain(`\n  ${word} `);
    expect(help).toMatch(/Examples:[\s\S]*tar -I ans/);
    expect(box.ok("ans help")).toBe(help);
  });

  test.for(["", "compress", "decompress", "test", "list"])(
    "of 'ans %s' fits 80 columns",
    (command, { box }) => {
      const help = box.ok(`ans ${command} -h`);
      expect(help).toContain(`Usage: ${`ans ${command}`.trim()} [options] [files...]`);
      expect(help.split("\n").filter((line) => line.length > 80)).toEqual([]);
    },
  );

  test("puts the everyday options first, and the paper's in a group of their own", ({ box }) => {
    const groups = box
      .ok("ans --help")
      .split("\n\n")
      .filter((part) => /^.*:\n +-/.test(part));
    expect(groups[0]).toMatch(
      /^Everyday options:[\s\S]*--decompress[\s\S]*--rm[\s\S]*--best[\s\S]*--recursive/,
    );
    expect(
      groups
        .find((group) => group.startsWith("The paper's"))
        ?.match(/^ {2}\S+/gm)
        ?.join(""),
    ).toBe("  --codec  --shuffle  --accuracy  --table-log  --block-size");
  });

  test("and the manual name the same long options", ({ box }) => {
    const manual = readFileSync(new URL("../../docs/cli.md", import.meta.url), "utf8");
    const options = box.ok("ans --help").match(/--[a-z-]+/g) ?? [];
    expect(options).toContain("--table-log");
    expect(options.filter((option) => !manual.includes(option))).toEqual([]);
  });

  test("-V gives the package's version", ({ box }) => {
    const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
    expect(box.ok("ans -V")).toBe(`ans ${version}\n`);
  });
});

describe("wrong usage exits with 2 and touches no file", () => {
  test.for([
    ["--froce a", "did you mean --force?"],
    ["-y a", "unknown option '-y'"],
    ["-a --rm a", /--rm.*--archive|--archive.*--rm/],
    ["-x --rm a", /--extract.*--rm/],
    ["--index --rm a", /--index.*--rm/],
    ["-a a a", "name it with -o"],
    ["-a .", "gives the archive no name"],
    ["-a", "-a needs folders or files"],
    ["--convert -d a", /--convert.*--decompress/],
    ["a -o", "argument missing"],
    ["-o '' a", "expected a file name"],
    ["-19 a", "no level -19"],
    ["-k0 a", "no level -0"],
    ["--codec huffman a", "tans, rans, rans-standard"],
    ["--accuracy 9 a", "--accuracy must be a whole number from 0 to 8"],
    ["--table-log 4 a", "--table-log must be a whole number from 5 to 15"],
    ["--stride 257 a", "--stride must be"],
    ["--block-size 0 a", "--block-size must be"],
    ["--block-size 1.5M a", "expected a size"],
    ["-T -1 a", "expected a whole number"],
    ["-T 100000 a", "--threads must be"],
    ["--codec rans --shuffle step a", "--shuffle step needs --codec tans, which contradicts --codec rans"],
    ["compress --shuffle step --model adaptive a", /--model adaptive .* --shuffle step/],
    ["-c -o b a", /--stdout.*--output/],
    ["-k --rm a", /--keep.*--rm/],
    ["-zd a", /--compress.*--decompress/],
    ["-t -o b a", /--test.*--output/],
    ["-o b a a", "-o takes one input"],
    ["-r -o b .", "-o takes one input"],
    ["--range 0:1 a", "--range needs -d"],
    ["--max-output 1K a", "--max-output needs -d"],
    ["--json a", "--json needs -l"],
    ["-d --range 5 a", "expected START:LENGTH"],
    ["-d --range 0:99999999T a", "too large"],
    ["-d --range 0:1 --rm a", /--range.*--rm/],
    ["decompress --codec rans a", "unknown option '--codec'"],
    ["compres a", 'did you mean "ans compress"?'],
    ["decomp a", 'did you mean "ans decompress"?'],
    ["uncompress a", 'did you mean "ans decompress"?'],
    ["lsit a", 'did you mean "ans list"?'],
    ["-v list a", "put the command first"],
    ["help tset", 'did you mean "ans test"?'],
  ] as const)("ans %s", ([args, message], { box }) => {
    box.write("a");
    box.fails(`ans ${args}`, message, 2);
    expect(box.names()).toEqual(["a"]);
  });
});

describe("a name like a command's", () => {
  test("is a file if that file exists", ({ box }) => {
    box.write("compres");
    box.ok("ans compres");
    expect(box.names()).toEqual(["compres", "compres.ans"]);
  });

  test("is a file after an option or --", ({ box }) => {
    box.write("test");
    box.write("list");
    box.ok("ans -k test; ans -- list");
    expect(box.ok("ans -dc test.ans list.ans")).toBe(TEXT + TEXT);
  });

  test("is not assumed of any missing file", ({ box }) => {
    box.fails("ans notes", "notes: no such file or directory");
  });
});
