// The built package, loaded in both ways by a process of its own.
import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import { COUNT_TASKS } from "../threads.js";

const ENTRIES = ["ans-codec", "ans-codec/node", "ans-codec/symbols", "ans-codec/reference"];
/** As on the releases of Node that cannot require an ES module. */
const flags = ["--no-experimental-require-module"].filter(() => process.features.require_module);

function evaluate(body) {
  const script = `const entries = ${JSON.stringify(ENTRIES)};
    (async () => { ${body} })().then((result) => console.log(JSON.stringify(result)));`;
  return JSON.parse(execFileSync(process.execPath, [...flags, "-e", script], { encoding: "utf8" }));
}

it("gives require the exports that it gives import, and one AnsError to all", () => {
  const { required, imported, classes } = evaluate(`
    const required = entries.map((entry) => require(entry));
    const imported = await Promise.all(entries.map((entry) => import(entry)));
    const names = (modules) => modules.map((module) => Object.keys(module).sort());
    const classes = new Set([...required, ...imported].map((module) => module.AnsError));
    return { required: names(required), imported: names(imported), classes: [...classes].map(({ name }) => name) };`);
  expect(required).toEqual(imported);
  expect(required[0]).toContain("decompressedLength");
  expect(classes).toEqual(["AnsError"]);
});

it("finds its workers when required", () => {
  const result = evaluate(`${COUNT_TASKS}
    const packed = await require("ans-codec/node").compressAsync(Buffer.alloc(200_000, "abc"), { level: 9 });
    return [tasks, Buffer.from(require("ans-codec").decompress(packed)).toString("latin1", 199_996)];`);
  expect(result).toEqual([1, "bcab"]);
});
