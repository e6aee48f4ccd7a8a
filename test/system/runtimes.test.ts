// The built package under other people's tools. They are large, so each run installs them in a scratch project.
import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compress } from "ans-codec";
import { beforeAll, expect, it } from "vitest";
import { firstDifference, mixture } from "../inputs.js";
import { ROOT, scratchDirectory } from "../scratch.js";

/** Without scripts, since packing would otherwise build again. */
const manifest = { ...JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")), scripts: {} };
const OLDEST_NODE = `${/\d+/.exec(manifest.engines.node)}.0.0`;
const TOOLS = [
  "publint@0.3",
  "@arethetypeswrong/cli@0.18",
  "jest@30",
  "bun@1",
  "deno@2",
  // Neither Debian nor conda-forge has a build of this very version.
  `node@${OLDEST_NODE}`,
];

const project = scratchDirectory();
const copy = scratchDirectory();
const env = { ...process.env, NO_COLOR: "1", DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
const run = (command, ...args) =>
  execFileSync(command, args, { cwd: project, env, encoding: "utf8", stdio: "pipe" });
const tool = (name) => join(project, "node_modules/.bin", name);

const original = mixture(600_000);
const OPTIONS = { level: 9, blockSize: 1 << 17 };
let tarball: string;

/** Uses every entry point, given `load`, and leaves what it compressed on workers in the file "packed". */
const ROUND_TRIP = `async function roundTrip(load) {
  const { readFileSync, writeFileSync } = await load("node:fs");
  const { AnsError, decompress } = await load("ans-codec");
  const { compressAsync, createDecompressStream } = await load("ans-codec/node");
  const { ansDecompressSync } = await load("ans-codec/zlib");
  const { decode, encode, Model } = await load("ans-codec/symbols");
  const { spread } = await load("ans-codec/reference");
  const original = readFileSync("original");
  const packed = await compressAsync(original, ${JSON.stringify(OPTIONS)});
  writeFileSync("packed", packed);
  const parts = [];
  for await (const part of createDecompressStream().end(packed)) parts.push(part);
  const model = Model.fromCounts([5, 2, 1]);
  return [
    original.equals(decompress(packed)) && ansDecompressSync(packed).equals(original),
    original.equals(Buffer.concat(parts)),
    await compressAsync("text").catch((error) => error instanceof AnsError),
    decode(encode([2, 0, 1], model), model, 3).join(""),
    spread([1, 3, 2, 10], "precise").join(""),
  ].join(" ");
}`;
const REPORT = "true true true 201 3312333013323133";

const WEB_STREAMS = `
  import { readFileSync } from "node:fs";
  import { AnsCompressionStream, AnsDecompressionStream } from "ans-codec";
  const stream = new Blob([readFileSync("original")]).stream();
  const restored = stream.pipeThrough(new AnsCompressionStream()).pipeThrough(new AnsDecompressionStream());
  console.log(readFileSync("original").equals(new Uint8Array(await new Response(restored).arrayBuffer())));`;

beforeAll(() => {
  for (const name of manifest.files) cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, "package.json"), JSON.stringify(manifest));
  const files = {
    "package.json": '{ "private": true }',
    original,
    "imports.mjs": `${ROUND_TRIP}\nconsole.log(await roundTrip((name) => import(name)));${WEB_STREAMS}`,
    "requires.cjs": `${ROUND_TRIP}\nroundTrip((name) => require(name)).then(console.log);`,
    "jest.test.js": `${ROUND_TRIP}\ntest("all", async () => expect(await roundTrip(require)).toBe("${REPORT}"));`,
  };
  for (const [name, contents] of Object.entries(files)) writeFileSync(join(project, name), contents);
  tarball = run("npm", "pack", "--silent", copy).trim();
  run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", `./${tarball}`, ...TOOLS);
});

function expectSameBytes() {
  expect(firstDifference(readFileSync(join(project, "packed")), compress(original, OPTIONS))).toBe(-1);
  writeFileSync(join(project, "packed"), "");
}

it("passes publint", () => {
  expect(run(tool("publint"), "--strict", "--level", "warning", tarball)).toContain("All good");
});

it("has the right types under node10, node16 and bundler resolution", () => {
  expect(run(tool("attw"), "--no-definitely-typed", tarball)).toContain("No problems found");
});

it.each([
  ["node", []],
  ["bun", []],
  ["deno", ["run", "--allow-read", "--allow-write"]],
])("runs under %s, imported and required", (name, args) => {
  expect(run(tool(name), ...args, "imports.mjs")).toBe(`${REPORT}\ntrue\n`);
  expectSameBytes();
  expect(run(tool(name), ...args, "requires.cjs")).toBe(`${REPORT}\n`);
  expectSameBytes();
});

it("runs under Jest with no configuration", () => {
  expect(JSON.parse(run(tool("jest"), "--json"))).toMatchObject({ success: true, numPassedTests: 1 });
  expectSameBytes();
});
