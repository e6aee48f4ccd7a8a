import { execFileSync } from "node:child_process";
import { readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { firstDifference, mixture } from "../inputs.js";
import { ANS, scratchDirectory } from "../scratch.js";

const cwd = scratchDirectory();
const env = { PATH: `${cwd}:${process.env.PATH}`, HOME: cwd };
const shell = (script) => execFileSync("sh", ["-c", script], { cwd, env, maxBuffer: Infinity });

it("reads what GNU parallel joins from parts, whole and by range", () => {
  const input = mixture(10_000_001);
  writeFileSync(join(cwd, "big"), input);
  symlinkSync(ANS, join(cwd, "ans"));
  shell("parallel --pipepart -a big --block 3M --recend '' -k ans -c -T1 > big.ans");

  expect(JSON.parse(String(shell("ans list --json big.ans")))).toMatchObject({
    frames: 4,
    bytes: input.length,
  });
  shell("ans -d big.ans -o back");
  expect(firstDifference(readFileSync(join(cwd, "back")), input)).toBe(-1);
  const acrossFrames = shell("ans -dc --range 3000000:4000000 big.ans");
  expect(firstDifference(acrossFrames, input.subarray(3_000_000, 7_000_000))).toBe(-1);
});
