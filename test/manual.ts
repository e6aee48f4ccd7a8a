// The manual's pages, their examples, and a place to run one.
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./scratch.js";

export const pages = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
export const textOf = (page) => readFileSync(join(ROOT, page), "utf8");

export function blocksOf(page, language) {
  const blocks = textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\`$`, "gms"));
  return Array.from(blocks, ([, code], index) => ({ page, index: index + 1, code }));
}

/** A project that has the package installed, and the example file. */
export function project(scratch, { page, index }, language) {
  const directory = join(scratch, `${page.replaceAll("/", "-")}-${language}-${index}`);
  mkdirSync(join(directory, "node_modules/.bin"), { recursive: true });
  symlinkSync(ROOT, join(directory, "node_modules/ans-codec"));
  for (const program of ["ans", "anscat", "ansgrep"])
    symlinkSync(join(ROOT, `bin/${program}.js`), join(directory, "node_modules/.bin", program));
  cpSync(join(ROOT, "fixtures/sensor.bin"), join(directory, "fixtures/sensor.bin"));
  const env = { PATH: `${join(directory, "node_modules/.bin")}:${process.env.PATH}`, LANG: "C.UTF-8" };
  return { cwd: directory, env, encoding: "utf8" } as const;
}
