// The examples that need more than Node: `python` blocks, and the `sh` blocks that are not benchmarks or installation.
import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { blocksOf, pages, project } from "../manual.js";
import { ROOT, scratchDirectory } from "../scratch.js";

const scratch = scratchDirectory();
const scripts = [
  "docs/archives.md",
  "docs/cli.md",
  "docs/library.md",
  "docs/recipes.md",
  "docs/stats.md",
].flatMap((page) => blocksOf(page, "sh"));
const programs = pages.flatMap((page) => blocksOf(page, "python"));

/** A package manager's numpy belongs to the system's Python, which need not be first on the path. */
const python = ["python3", "/usr/bin/python3"].find(
  (name) => spawnSync(name, ["-c", "import numpy"]).status === 0,
);

function expectSuccess(block, language, command, flag) {
  const options = project(scratch, block, language);
  if (block.code.includes("make "))
    cpSync(join(ROOT, "c"), join(options.cwd, "c"), {
      recursive: true,
      filter: (path) => path !== join(ROOT, "c/build"),
    });
  const env = { ...options.env, HOME: options.cwd };
  const { status, stderr } = spawnSync(command, [flag, block.code], { ...options, env });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
}

it("has examples of both kinds, and numpy to run them", () => {
  expect([scripts[0], programs[0], python]).not.toContain(undefined);
});

it.each(scripts)("$page: script $index runs", (block) => expectSuccess(block, "sh", "sh", "-ec"));
it.each(programs)("$page: program $index runs", (block) => expectSuccess(block, "python", python, "-c"));
