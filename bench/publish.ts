import { readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { replaceFigure } from "./markdown.js";

const PAGE = new URL("../docs/performance.md", import.meta.url);

export const operands = process.argv.slice(2).filter((argument) => argument !== "--write");
export const writing = process.argv.includes("--write");
export const machine = `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`;

/** Prints a figure and, with --write, puts it in its place in docs/performance.md. */
export function publish(name: string, figure: string): void {
  console.log(`\n${figure}`);
  if (writing) writeFileSync(PAGE, replaceFigure(readFileSync(PAGE, "utf8"), name, figure));
}
