// The life of worker threads, seen from a process of its own.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import { ROOT, scratchDirectory } from "../scratch.js";

const scratch = scratchDirectory();

/** Runs `body` where `pack(mebibytes)` compresses on two threads, and `started` lists the workers so far. */
function inProcess(body, library = "ans-codec/node") {
  const script = `
    (async () => {
      const { createCompressStream } = await import(${JSON.stringify(library)});
      const { pipeline } = require("node:stream/promises");
      const started = [];
      let onPart = () => {};
      process.on("worker", (worker) => started.push(worker));
      const part = Uint8Array.from({ length: 1 << 20 }, (_, i) => (i * i) % 251);
      const pack = (mebibytes) => pipeline(
        function* () { for (let i = 0; i < mebibytes; i++) { onPart(i); yield part; } },
        createCompressStream({ threads: 2 }),
        async (output) => { for await (const _ of output); },
      ).then(() => "done", (error) => error.code);
      ${body}
    })();`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ["-e", script], {
    encoding: "utf8",
    timeout: 60_000,
  });
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return stdout.trim();
}

it("starts no worker for a small input", () => {
  expect(inProcess("console.log(await pack(3), started.length);")).toBe("done 0");
});

it("shares its workers between streams, and lets the process exit", () => {
  expect(inProcess("console.log(await pack(30), await pack(30), started.length);")).toBe("done done 1");
});

it("fails the stream when a worker dies, and works again afterwards", () => {
  const body = `
    onPart = (i) => i === 40 && started[0].terminate();
    const first = await pack(400);
    onPart = () => {};
    console.log(first, await pack(30));`;
  expect(inProcess(body)).toBe("WORKER_FAILED done");
});

it.each([
  ["esm", "mjs"],
  ["cjs", "cjs"],
])("works alone in a %s bundle that has left the worker behind", (format, suffix) => {
  const outfile = join(scratch, `bundle.${suffix}`);
  buildSync({
    entryPoints: [join(ROOT, "dist/node.js")],
    bundle: true,
    platform: "node",
    format,
    outfile,
    logLevel: "error",
  });
  expect(inProcess("console.log(await pack(150));", outfile)).toBe("done");
});
