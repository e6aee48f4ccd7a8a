// --model and --type: what the command says when they are wrong, or were not followed.
import { describe, expect } from "vitest";
import { letters, noise, test } from "./sandbox.js";

const TABLE = Array.from({ length: 3000 }, (_, row) => `${row},${(row * row) % 977},north\n`).join("");

describe("a forced model", () => {
  test("that was used gets no warning", ({ box }) => {
    box.write("table", TABLE);
    expect(box.ok("ans --model columns table; ans -lv table.ans")).toMatch("columns");
  });

  test("that could not be used is named, with what took its place", ({ box }) => {
    box.write("base", TABLE);
    box.write("same", TABLE);
    box.write("random", noise(3000));
    const { status, stdout, stderr } = box.run(
      "ans --model columns --patch-from base same random; ans -lv same.ans",
    );
    expect([status, stdout]).toEqual([0, expect.stringMatching("copies")]);
    expect(stderr.split("\n")).toEqual([
      "ans: warning: same: --model columns was not used for this input, which was coded as copies of earlier bytes",
      "ans: warning: random: --model columns was not used for this input, which was stored uncompressed",
      "",
    ]);
    box.ok("ans -qf --model columns random");
  });

  test("that was used for some chunks of a pipe says how much was left", ({ box }) => {
    box.write("a", Buffer.concat([letters(1 << 17), noise(1 << 16)]));
    expect(box.run("cat a | ans --model matches --block-size 64K > a.ans").stderr).toMatch(
      "stdin: --model matches was not used for 64.0 KiB of 192 KiB, which was stored",
    );
  });
});

test.for([
  ["--type level", /^ans: --type must be one of u8, (?!.*--).* not the string "level"\n/],
  ["--row 2 --shape 2,2", "ans: --row does not go with --shape, which gives the row\n"],
  ["--type complex128 --stride 2", "ans: --stride 2 is too short for --type complex128\n"],
  ["--codec rans --shuffle step", "ans: --shuffle step needs --codec tans, which contradicts --codec rans\n"],
] as const)("only the names of options are spelt as flags: ans %s", ([args, message], { box }) => {
  box.fails(`ans ${args} < /dev/null`, message, 2);
});

test("bench with --type measures the model numbers, unless another is named", ({ box }) => {
  box.write("a", letters(2000));
  const rows = (args: string) =>
    JSON.parse(box.ok(`ans bench --json --codec tans ${args} a`)).results.map(
      ({ model, compressedBytes }) => [model, compressedBytes],
    );
  box.ok("ans --type i16 --model numbers a -o numbers; ans --type i16 a -o auto");
  expect(rows("--type i16")).toEqual([["numbers", box.size("numbers")]]);
  expect(rows("--type i16 --model auto")).toEqual([["auto", box.size("auto")]]);
});
