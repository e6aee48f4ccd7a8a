// Compiles the kernels to WebAssembly, then bundles the library, the worker and the command into dist/.
// Name steps to run only those: node build.js kernels cli
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { build } from "esbuild";
import { compileKernels } from "./src/base/compile.js";
import { registerMethods } from "./src/select/register.js";

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const bundle = { bundle: true, target: "es2022", platform: "node" };
const commonJs = {
  ...bundle,
  format: "cjs",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": "bundleLocation.url", ANS_VERSION: JSON.stringify(manifest.version) },
  banner: {
    js: '"use strict"; const bundleLocation = { get url() { return require("node:url").pathToFileURL(__filename).href; } };',
  },
};
const entries = {
  index: "src/index.ts",
  node: "src/node/index.ts",
  zlib: "src/zlib/index.ts",
  symbols: "src/entropy/symbols/index.ts",
  reference: "src/entropy/reference/index.ts",
};

/**
 * Saves the command's bytecode for bin/ans.js. V8 compiles only what runs, so this runs it both ways first. The
 * bytecode is valid only under the flags it is saved with, so that comes before the command's own exit listeners.
 */
function cacheBytecode() {
  const program = `
    process.argv.splice(1, 0, "ans");
    process.prependListener("exit", require("./bin/ans.js").saveCache);`;
  for (const stale of readdirSync("dist").filter((name) => name.endsWith(".cache")))
    rmSync(join("dist", stale));
  const ans = (...args) =>
    execFileSync(process.execPath, ["-e", program, "--", ...args], { stdio: "inherit" });
  ans("LICENSE", "-fo", "dist/sample.ans");
  ans("-df", "dist/sample.ans");
  for (const sample of ["dist/sample.ans", "dist/sample"]) rmSync(sample);
}

async function writeManPages() {
  const entryPoints = ["src/cli/manual/man-pages.ts"];
  const { outputFiles } = await build({ ...commonJs, entryPoints, write: false });
  execFileSync(process.execPath, ["--input-type=commonjs"], { input: outputFiles[0].text });
}

/** The licence of every package that has code in a bundle, which must go wherever the bundle goes. */
function gatherNotices({ inputs }) {
  const folders = Object.keys(inputs).flatMap(
    (path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((entry) => /^(licen[cs]e|copying)/i.test(entry));
    if (!file) throw new Error(`${name} is bundled, but has no licence file`);
    return `${name} ${version} (${license})\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
  });
  return ["cli.cjs includes code from these packages.\n", ...notices].join(`\n${"-".repeat(80)}\n\n`);
}

const steps = {
  async kernels() {
    await compileKernels();
    registerMethods();
  },

  // In either format the entry points share their code, and so one kernel memory and one pool of workers.
  async library() {
    await build({ ...bundle, entryPoints: entries, format: "esm", splitting: true, outdir: "dist" });
    // esbuild does not split CommonJS, so there is one file, which runs each part when it is first required.
    const parts = Object.entries(entries).map(
      ([name, path]) => `exports.${name} = () => require("./${path}");`,
    );
    const stdin = { contents: parts.join("\n"), resolveDir: "." };
    await build({ ...commonJs, stdin, outfile: "dist/library.cjs" });
    for (const name of Object.keys(entries))
      writeFileSync(`dist/${name}.cjs`, `module.exports = require("./library.cjs").${name}();\n`);
  },

  // CommonJS, one file each: Node starts those sooner than it starts its ES module loader.
  async cli() {
    const { metafile } = await build({
      ...commonJs,
      metafile: true,
      entryPoints: { cli: "src/cli/main.ts", worker: "src/node/worker.ts" },
      outdir: "dist",
      outExtension: { ".js": ".cjs" },
      minify: true,
    });
    writeFileSync("dist/THIRD-PARTY-LICENSES.txt", gatherNotices(metafile));
    cacheBytecode();
    await writeManPages();
  },

  types() {
    const tsc = join(dirname(createRequire(import.meta.url).resolve("typescript/package.json")), "bin/tsc");
    execFileSync(
      process.execPath,
      [tsc, "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"],
      {
        stdio: "inherit",
      },
    );
    rmSync("dist/types/cli", { recursive: true });
    // Declared as CommonJS, because an ES module may re-export that, and not the other way round.
    writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
    for (const [name, path] of Object.entries(entries))
      writeFileSync(`dist/${name}.d.ts`, `export * from "${path.replace(/^src(.*)ts$/, "./types$1js")}";\n`);
  },
};

const named = process.argv.slice(2);
if (named.length === 0) rmSync("dist", { recursive: true, force: true });
for (const name of named.length > 0 ? named : Object.keys(steps)) await steps[name]();
