// The rules of docs/architecture.md that the linter enforces, and the one that it cannot.
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { ROOT, scratchDirectory } from "./scratch.js";

const scratch = scratchDirectory();

/** Each is a file under src, what it imports, and what the linter should say of that. */
const PLANTED = [
  ["base/a.ts", "../entropy/blocks/x.js", "Imports go down"],
  ["entropy/blocks/a.ts", "../../analysis/x.js", "Imports go down"],
  ["analysis/a.ts", "../methods/settings.js", "Imports go down"],
  ["transforms/numbers/encoder/a.ts", "../../../methods/encoder.js", "Imports go down"],
  ["methods/new/encoder/a.ts", "../../../select/levels.js", "Imports go down"],
  ["select/a.ts", "../copies/decoder.js", "Imports go down"],
  ["history/encoder/a.ts", "../../api/options.js", "Imports go down"],
  ["container/a.ts", "../api/options.js", "Imports go down"],
  ["api/a.ts", "../node/pool.js", "Imports go down"],
  ["stats/a.ts", "../cli/errors.js", "Imports go down"],
  ["methods/new/encoder.ts", "../matches/format.js", "No method imports another"],
  ["methods/new/format.ts", "../matches/format.js", "No method imports another"],
  ["methods/new/encoder/b.ts", "../../matches/format.js", "No method imports another"],
  ["methods/new/decoder.ts", "../../analysis/index.js", "Only an encoder may"],
  ["methods/new/reader.ts", "./encoder/plan.js", "Only an encoder may"],
  ["transforms/numbers/a.ts", "./generated/encoder.js", "Only an encoder may"],
  ["history/decoder.ts", "./encoder/index.js", "Only an encoder may"],
  ["select/body.ts", "./body-encoder.js", "Only an encoder may"],
  ["api/b.ts", "./c.js", "part of a cycle"],
  ["api/c.ts", "./b.js", "part of a cycle"],
  ["methods/other/encoder.ts", "../../analysis/index.js", undefined],
  ["methods/other/decoder.ts", "../decoder.js", undefined],
];

it("the linter refuses each planted import that breaks a rule, even of a type alone", () => {
  const cwd = scratch;
  for (const [file, target] of PLANTED) {
    mkdirSync(dirname(join(cwd, "src", file)), { recursive: true });
    writeFileSync(
      join(cwd, "src", file),
      `import type { T as U } from "${target}";\n\nexport type T = U[];\n`,
    );
  }
  copyFileSync(join(ROOT, "biome.json"), join(cwd, "biome.json"));
  const biome = join(ROOT, "node_modules/@biomejs/biome/bin/biome");
  const flags = ["--vcs-enabled=false", "--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, [biome, "lint", ...flags], { cwd, encoding: "utf8" });
  for (const [file, , message] of PLANTED) {
    const said = stdout.split("\n").filter((line) => line.includes(`src/${file},`));
    expect(said, file).toEqual(message ? [expect.stringContaining(message)] : []);
  }
});

it("no choice of the encoder rests on arithmetic that engines may round differently", () => {
  const inexact =
    /Math\.(a?(sin|cos|tan)h?|atan2|cbrt|exp|expm1|hypot|log\w*|pow)\(|[\w)\]](?<!\b2|\b128|\dn) \*\* /;
  const folders = [
    "base",
    "entropy/blocks",
    "entropy/codecs",
    "analysis",
    "transforms",
    "methods",
    "select",
    "history",
    "copies",
  ];
  const files = folders.flatMap((folder) =>
    readdirSync(join(ROOT, "src", folder), { recursive: true })
      .filter((file) => file.endsWith(".ts") && !file.includes("generated"))
      .map((file) => join("src", folder, file)),
  );
  expect(files.length).toBeGreaterThan(100);
  expect(["Math.log2(x)", "SHARE ** x", "2 ** 20"].map((code) => inexact.test(code))).toEqual([
    true,
    true,
    false,
  ]);
  expect(files.filter((file) => inexact.test(readFileSync(join(ROOT, file), "utf8")))).toEqual([]);
});
