import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import manifest from "../../package.json";
import { ROOT, scratchDirectory } from "../scratch.js";

it("has types that need neither the DOM's nor skipLibCheck", () => {
  const cwd = scratchDirectory();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/ans-codec"));
  symlinkSync(join(ROOT, "node_modules/@types"), join(cwd, "node_modules/@types"));
  const entries = Object.keys(manifest.exports).filter((entry) => !entry.endsWith(".json"));
  const code = entries.map((entry, i) => `export * as e${i} from "ans-codec${entry.slice(1)}";`).join("\n");
  for (const file of ["use.mts", "use.cts"]) writeFileSync(join(cwd, file), code);
  const flags =
    "--noEmit --strict --target es2022 --module nodenext --lib es2023 --types node use.mts use.cts";
  const { status, stdout } = spawnSync(join(ROOT, "node_modules/.bin/tsc"), flags.split(" "), {
    cwd,
    encoding: "utf8",
  });
  expect({ status, stdout }).toEqual({ status: 0, stdout: "" });
});
