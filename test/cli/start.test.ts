// What happens before the work begins: the bytecode cache, and limits on the process.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect } from "vitest";
import { ROOT } from "../scratch.js";
import { letters, MIB, type Sandbox, TEXT, test, until, works } from "./sandbox.js";

describe("the bytecode cache", () => {
  /** Copies the command, and makes a cache for this Node. `usesCache` says whether V8 is then given it. */
  function install(box: Sandbox) {
    cpSync(join(ROOT, "bin"), box.path("bin"), { recursive: true });
    cpSync(join(ROOT, "dist/cli.cjs"), box.path("dist/cli.cjs"));
    box.write("save.cjs", `process.prependListener("exit", require("./bin/ans.js").saveCache);`);
    box.write(
      "watch.cjs",
      `const vm = require("node:vm");
      vm.Script = class extends vm.Script {
        constructor(code, options) { super(code, options); console.log(this.cachedDataRejected === false); }
      };`,
    );
    box.ok(`"${process.execPath}" save.cjs -V`);
    const cache = box.path(`dist/${box.names("dist").find((name) => name.endsWith(".cache"))}`);
    return { cache, version: () => box.ok(`"${process.execPath}" -r ./watch.cjs bin/ans.js -V`) };
  }

  test("is used when intact, and not after a flipped bit, a cut, or a failure to read it", ({ box }) => {
    const { cache, version } = install(box);
    expect(version()).toMatch(/^true\nans \d/);
    const intact = readFileSync(cache);
    const flipped = (at: number) => intact.map((byte, index) => (index === at ? byte ^ 4 : byte));
    for (const damaged of [flipped(5000), flipped(intact.length - 1), intact.subarray(0, -2), ""]) {
      writeFileSync(cache, damaged);
      expect(version()).toMatch(/^false\nans \d/);
    }
    rmSync(cache);
    mkdirSync(cache);
    expect(version()).toMatch(/^false\nans \d/);
  });

  test("does not outlive an edit of the bundle that keeps its length", ({ box }) => {
    const { version } = install(box);
    const bundle = readFileSync(box.path("dist/cli.cjs"), "utf8");
    box.write("dist/cli.cjs", bundle.replace(/ans (\S+,"-V, --version")/, "new $1"));
    expect(version()).toMatch(/^false\nnew \d/);
  });

  test("a bundle that is cut short is reported in a line", ({ box }) => {
    install(box);
    box.write("dist/cli.cjs", box.read("dist/cli.cjs").slice(0, 100_000));
    box.fails(`"${process.execPath}" bin/ans.js -V`, /^ans: cannot start: .{0,100}\n$/);
  });
});

test("the package has the licence of each package in the bundle", () => {
  const notices = readFileSync(join(ROOT, "dist/THIRD-PARTY-LICENSES.txt"), "utf8");
  // The shipped bundle is minified, and so does not name its parts.
  const entryPoints = [join(ROOT, "src/cli/main.ts")];
  const bundle = buildSync({ entryPoints, bundle: true, platform: "node", format: "esm", write: false })
    .outputFiles[0].text;
  const names = new Set(Array.from(bundle.matchAll(/node_modules\/([\w-]+)\//g), ([, name]) => name));
  expect([...names]).toEqual(expect.arrayContaining(["chalk", "cli-progress", "commander", "emoji-regex"]));
  for (const name of names) {
    const folder = join(ROOT, "node_modules", name);
    const file = readdirSync(folder).find((entry) => /^license/i.test(entry)) as string;
    expect(notices).toContain(`\n${name} `);
    expect(notices).toContain(readFileSync(join(folder, file), "utf8").trim());
  }
});

describe.skipIf(process.platform !== "linux" || !works("ulimit -v 4000000"))(
  "in 4 GB of address space",
  () => {
    const LIMIT = "ulimit -v 4000000";

    test("the output is the same, however many threads are asked for", ({ box }) => {
      box.write("a", letters(6 * MIB));
      box.ok(`ans -c a > free; ${LIMIT}; ans -T16 a; cmp a.ans free; ans -d < a.ans | cmp - a`);
    });

    test("descriptors, odd names and the exit status pass through", ({ box }) => {
      box.write("a");
      const script = `${LIMIT}; name=$(printf '\\351'); ans /dev/fd/5 -o /dev/fd/9 5< a 9> "$name"; ans -dc "$name"; rm "$name"`;
      expect(box.ok(script)).toBe(TEXT);
      box.fails(`${LIMIT}; ans --nonsense`, "unknown option", 2);
    });

    test.for([
      ["TERM", 143],
      ["KILL", 137],
    ])("SIG%s stops the work and leaves nothing", async ([signal, status], { box }) => {
      const script = `${LIMIT}; mkfifo pipe; exec 8<> pipe; ans -o out <&8 > /dev/null 2>&1 &
      until ls .ans-* > /dev/null 2>&1; do sleep 0.05; done; kill -${signal} $!; wait $! 2> /dev/null`;
      expect(box.run(script).status).toBe(status);
      await until(() => box.names().length === 1);
      expect(box.names()).toEqual(["pipe"]);
    });

    test("if no process can be started, the error names the cure", ({ box }) => {
      box.write("a");
      box.preload(`require("node:child_process").spawn = () => { throw failure("EAGAIN"); };`);
      const { status, stderr } = box.run(`${LIMIT}; ans a`);
      // Newer releases of Node see the limit for themselves.
      if (status !== 0) expect(stderr).toMatch(/^ans: .*--disable-wasm-trap-handler\n$/);
      expect(box.names()).toEqual(status === 0 ? ["a", "a.ans"] : ["a"]);
    });
  },
);

test("where Node's permissions forbid threads and /proc, the command works without", ({ box }) => {
  box.write("a", letters(3 * MIB));
  const option = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const node = `"${process.execPath}" --no-warnings ${option} --allow-fs-read="${ROOT}" --allow-fs-read="${box.path("a")}"`;
  box.ok(`${node} "${ROOT}bin/ans.js" -9 -T2 -c "${box.path("a")}" > out; ans -dc out | cmp - a`);
});

test("a small file loads few of Node's own modules, each of which takes time", ({ box }) => {
  box.write("a");
  box.preload(`const before = process.moduleLoadList.length;
    process.on("exit", () => fs.writeSync(1, process.moduleLoadList.slice(before).join()));`);
  const loaded = box.ok("ans a; ans -df a.ans");
  expect(loaded).toContain("signal_wrap");
  expect(loaded).not.toMatch(/NativeModule (tty|crypto|zlib|worker_threads)\b/);
});
