// The manual is run: every `js` block as a module, and every `console` block as a transcript whose output must match.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { blocksOf, pages, project, textOf } from "./manual.js";
import { ROOT, scratchDirectory } from "./scratch.js";

const scratch = scratchDirectory();
const modules = pages.flatMap((page) => blocksOf(page, "js"));
const transcripts = pages.flatMap((page) => blocksOf(page, "console"));

it("has examples of both kinds", () => {
  expect(modules.length).toBeGreaterThan(5);
  expect(transcripts.length).toBeGreaterThan(1);
});

it.each(modules)("$page: module $index runs", (block) => {
  const options = project(scratch, block, "js");
  writeFileSync(join(options.cwd, "example.mjs"), block.code);
  const { status, stderr } = spawnSync(process.execPath, ["example.mjs"], options);
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

it.each(transcripts)("$page: transcript $index is what the command prints", (block) => {
  const options = project(scratch, block, "console");
  const replayed = Array.from(block.code.matchAll(/^\$ (.*)$/gm), ([line, command]) => {
    return `${line}\n${spawnSync("sh", ["-c", `exec 2>&1; ${command}`], options).stdout}`;
  });
  expect(replayed.join("")).toBe(block.code);
});

/** As GitHub makes them: a heading that comes again gets a number. */
function anchorsOf(page) {
  const names = Array.from(textOf(page).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return names.map((name, index) => {
    const earlier = names.slice(0, index).filter((other) => other === name).length;
    return earlier ? `${name}-${earlier}` : name;
  });
}

describe.each(pages)("%s", (page) => {
  it("links only to files that exist", () => {
    const targets = Array.from(textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g), ([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  it("links only to headings that exist", () => {
    const links = Array.from(textOf(page).matchAll(/\]\((?!https?:)([^)#]*)#([^)]+)/g));
    const broken = links.filter(
      ([, file, anchor]) => !anchorsOf(file ? join(dirname(page), file) : page).includes(anchor),
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  });
});
