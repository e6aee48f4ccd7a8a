// The life of worker threads, seen from a process of its own.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { expect, it } from "vitest";
import { ROOT, scratchDirectory } from "../scratch.js";
import { INTERCEPT } from "../threads.js";

const scratch = scratchDirectory();

/**
 * Runs `body` where `pack(parts, options)` compresses that many times 64 KiB on two threads and compares the result
 * with that of `compress`, and `started` lists the workers so far. `launch` is a shell's words for Node.
 */
function inProcess(body, { library = "ans-codec/node", launch = 'exec "$0"' } = {}) {
  const script = `
    (async () => {
      const { compressAsync, createCompressStream } = await import(${JSON.stringify(library)});
      const { compress } = await import("ans-codec");
      const { buffer } = require("node:stream/consumers");
      const started = [];
      process.on("worker", (worker) => started.push(worker));
      ${INTERCEPT}
      const pack = (parts, options = { level: 9, model: "order0", blockSize: 1 << 16 }) => {
        const input = Uint8Array.from({ length: parts << 16 }, (_, i) => (i * i) % 251);
        return buffer(createCompressStream({ ...options, threads: 2 }).end(input)).then(
          (output) => (output.equals(compress(input, options)) ? "done" : "wrong"),
          (error) => error.code,
        );
      };
      ${body}
    })();`;
  const { stdout, stderr, status } = spawnSync(
    "bash",
    ["-c", `${launch} -e "$1"`, process.execPath, script],
    {
      encoding: "utf8",
      timeout: 60_000,
    },
  );
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return stdout.trim();
}

it("starts no worker for a little quick work", () => {
  expect(inProcess("console.log(await pack(4, { level: 1 }), started.length);")).toBe("done 0");
});

it("starts a worker for each piece of slow work, shares them between streams, and lets the process exit", () => {
  const body = "console.log(await pack(1), started.length, await pack(3), await pack(3), started.length);";
  expect(inProcess(body)).toBe("done 1 done done 2");
});

it("fails the stream when a worker dies, and works again afterwards", () => {
  const body = `
    intercept((request, send) => (started.length === 1 ? started[0].terminate() : send(request)));
    console.log(await pack(1), await pack(2));`;
  expect(inProcess(body)).toBe("WORKER_FAILED done");
});

it("ends a worker whose long job is aborted, and then goes on with another", () => {
  const body = `
    const controller = new AbortController();
    const exited = new Promise((resolve) => process.once("worker", (worker) => worker.once("exit", resolve)));
    intercept((request, send) => {
      send(request);
      setImmediate(() => controller.abort("aborted"));
    });
    const input = require("node:crypto").randomBytes(1 << 21).map((byte) => byte & 7);
    const outcome = await compressAsync(input, { ultra: true, signal: controller.signal }).catch(String);
    await exited;
    console.log(outcome, await pack(1), started.length);`;
  expect(inProcess(body)).toBe("aborted done 2");
});

it("sends a worker each compiled module once", () => {
  const body = `
    const sent = [];
    intercept((request, send) => {
      sent.push(request.modules.some(([, module]) => module instanceof WebAssembly.Module));
      send(request);
    });
    const input = Buffer.alloc(1 << 16, "ab");
    const options = { level: 9, model: "order0" };
    compress(input, options);
    for (const _ of [1, 2]) await compressAsync(input, options);
    console.log(...sent);`;
  expect(inProcess(body)).toBe("true false");
});

it("takes no other message of a worker for a reply", () => {
  const hook = join(scratch, "chatter.cjs");
  writeFileSync(
    hook,
    `const { parentPort } = require("node:worker_threads");
    const { writeFileSync } = require("node:fs");
    const real = MessagePort.prototype.postMessage;
    if (parentPort) MessagePort.prototype.postMessage = function (...args) {
      real.call(parentPort, { "watch:require": ["some.js"] });
      real.call(parentPort, { id: args[0].id, output: Uint8Array.of(1), took: 1 });
      writeFileSync(__filename + ".ran", "");
      real.apply(this, args);
    };`,
  );
  const body = "console.log(...(await Promise.all([pack(3), pack(4), pack(5)])));";
  const launch = `NODE_OPTIONS='--require "${hook}"' WATCH_REPORT_DEPENDENCIES=1 exec "$0"`;
  expect(inProcess(body, { launch })).toBe("done done done");
  expect(existsSync(`${hook}.ran`)).toBe(true);
});

it("fails the stream when a reply names another task", () => {
  const body = `
    intercept((request, send) => send({ ...request, id: request.id + (started.length === 1 ? 7 : 0) }));
    console.log(await pack(1), await pack(2));`;
  expect(inProcess(body)).toBe("WORKER_FAILED done");
});

const permission = process.allowedNodeEnvironmentFlags.has("--permission")
  ? "permission"
  : "experimental-permission";

// Under the lower limits Node 20 has room for no worker, and Node 24, which drops its guard regions, for both.
it.runIf(process.platform === "linux").each([
  ["12 GB of address space", 'ulimit -v 12000000; exec "$0"', /^done [02]$/],
  ["16 GB of address space", 'ulimit -v 16000000; exec "$0"', /^done [02]$/],
  ["25 GB of address space", 'ulimit -v 25000000; exec "$0"', /^done 1$/],
  ["no permission for workers", `exec "$0" --no-warnings --${permission} --allow-fs-read="*"`, /^done 0$/],
])("makes do with %s", (_, launch, outcome) => {
  expect(inProcess("console.log(await pack(3), started.length);", { launch })).toMatch(outcome);
});

it("does the work itself when its workers die in starting", () => {
  const body = `
    process.on("worker", (worker) => worker.terminate());
    console.log(await pack(3));`;
  expect(inProcess(body)).toBe("done");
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
  expect(inProcess("console.log(await pack(3));", { library: outfile })).toBe("done");
});
