// Part of the build. Compiles each assembly/NAME.module.ts under src into generated/NAME.ts beside that folder:
// the binary as base64, the types of its exports, and an object that starts it on first use.
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { makeSwizzlesSafe } from "./safe-swizzles.js";

const FLAGS = "-O3 --converge --noAssert --runtime stub --enable simd --importMemory --disableWarning 112";
const DATA_SECTION = /^ \(data /m;

/** A change to one of these makes every generated file stale. */
const BUILD_SCRIPTS = ["./compile.js", "./safe-swizzles.js"];

/** Turns WebAssembly's text format into a binary, without optimising it again. */
async function assemble(text) {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const module = binaryen.parseText(text);
  const binary = module.emitBinary();
  module.dispose();
  return binary;
}

/** Returns the module's binary, the declarations of its exports, and the project's files that the compiler read. */
async function compile(entry) {
  const asc = await import("assemblyscript/asc");
  const output = {};
  const sources = new Set();
  const targets = ["-o", "out.wasm", "-t", "out.wast", "--bindings", "raw"];
  const { error, stderr } = await asc.main([entry, ...targets, ...FLAGS.split(" ")], {
    readFile(path) {
      if (!existsSync(path)) return null;
      sources.add(path);
      // Files that TypeScript reads too name their imports with an extension.
      return readFileSync(path, "utf8").replaceAll('.js";', '";');
    },
    writeFile(path, contents) {
      output[path.slice("out.".length)] = contents;
    },
  });
  if (error) throw new Error(stderr.toString());
  if (DATA_SECTION.test(output.wast)) {
    throw new Error(`${entry} has static data, which would overwrite the memory that all modules share`);
  }
  const binary = await assemble(makeSwizzlesSafe(output.wast));
  return { binary, declarations: output["d.ts"], sources: [...sources] };
}

function fingerprint(sources) {
  const hash = createHash("sha256");
  for (const script of BUILD_SCRIPTS) hash.update(readFileSync(new URL(script, import.meta.url)));
  for (const path of sources) hash.update(existsSync(path) ? readFileSync(path) : "");
  return hash.digest("hex");
}

/** The first line of a generated file is the fingerprint of its sources, and then their names. */
function isFresh(target) {
  if (!existsSync(target)) return false;
  const [, hash, ...sources] = readFileSync(target, "utf8").split("\n", 1)[0].split(" ");
  return hash === fingerprint(sources);
}

async function generate(entry) {
  const folder = join(dirname(entry), "../generated");
  const target = join(folder, basename(entry).replace(".module", ""));
  if (isFresh(target)) return;
  const { binary, declarations, sources } = await compile(entry);
  // WebAssembly returns a bool as 0 or 1.
  const signatures = [...declarations.matchAll(/export function (.*;)/g)].map(
    ([, signature]) => `  ${signature.replace(/: boolean;$/, ": 0 | 1;")}`,
  );
  const loader = `./${relative(folder, "src/base").replaceAll("\\", "/")}/load.js`;
  const lines = [
    `// ${fingerprint(sources)} ${sources.join(" ")}`,
    `import { startOnFirstUse } from "${loader}";`,
    `export interface Kernels {\n${signatures.join("\n")}\n}`,
    `export const binary: string = "${Buffer.from(binary).toString("base64")}";`,
    "export const kernels: Kernels = /* @__PURE__ */ startOnFirstUse<Kernels>(binary);\n",
  ];
  mkdirSync(folder, { recursive: true });
  writeFileSync(target, lines.join("\n"));
}

export async function compileKernels() {
  for (const path of readdirSync("src", { recursive: true })) {
    if (path.endsWith(".module.ts")) await generate(join("src", path));
  }
}
