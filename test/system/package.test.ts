// The package as users get it. It is built from a copy of the tracked files, outside the checkout.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compress } from "ans-codec";
import { beforeAll, describe, expect, it } from "vitest";
import registry from "../../src/select/registry.json";
import { firstDifference, geometric, join as joinBytes, mixture, noise, walk } from "../inputs.js";
import { ROOT, scratchDirectory } from "../scratch.js";
import { bytesOf, markup, maskedGrid, prose } from "../shapes.js";
import { INTERCEPT } from "../threads.js";

const scratch = scratchDirectory();
const repository = join(scratch, "repository");
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, encoding: "utf8", stdio: "pipe" });

const CORE_CONSUMER = `
  import { AnsError, AnsCompressionStream, type CompressOptions, compress, decompress, type Stats, stats } from "ans-codec";
  import { type Coder, encode as paperEncode, spread } from "ans-codec/reference";
  import { decode, encode, Model } from "ans-codec/symbols";

  const options: CompressOptions = { level: 9, shuffle: "precise" };
  const restored: Uint8Array = decompress(compress(Float32Array.of(1, 2), options), { maxOutputLength: 8 });
  const report: Stats = stats(restored);
  const coder: Coder = { codec: "rans", accuracy: 3 };
  const model = Model.fromCounts([1, 3]);
  const stream: ReadableStream<Uint8Array> = new Blob([]).stream().pipeThrough(new AnsCompressionStream());
  // @ts-expect-error: there is no such codec
  const wrong: CompressOptions = { codec: "huffman" };
  console.log(report.bytes, spread([1, 3], "linear").length, paperEncode([0], [1, 3], coder).length > 0,
    decode(encode(Uint8Array.of(1), model), model, 1)[0], new AnsError("CORRUPT", "").code, stream.locked, !wrong);`;

const NODE_TYPES = ["--types", "node", "--typeRoots", join(ROOT, "node_modules/@types")];

const NODE_CONSUMER = `
  import type { Transform } from "node:stream";
  import { createCompressStream, createDecompressStream } from "ans-codec/node";
  const streams: Transform[] = [createCompressStream({ threads: 2, level: 1 }), createDecompressStream()];
  streams[0].end(Buffer.from("through streams")).pipe(streams[1]).pipe(process.stdout);`;

const ZLIB_CONSUMER = `
  import { promisify } from "node:util";
  import { constants } from "node:zlib";
  import { ansCompress, ansCompressSync, ansDecompress, createAnsCompress } from "ans-codec/zlib";
  const packed: Buffer = await promisify(ansCompress)("as zlib", { level: 2, type: "uint8" });
  const { engine } = ansCompressSync("four", { info: true });
  const stream = createAnsCompress();
  // @ts-expect-error: there is no such type
  const wrong = () => ansCompressSync("", { type: "float8" });
  stream.flush(constants.Z_SYNC_FLUSH, () => stream.close());
  ansDecompress(packed, (error, text) => console.log(error, text.toString(), engine.bytesWritten, !wrong));`;

/** For each method, flags and an input on which it wins. */
const METHODS = {
  plain: [["-1"], geometric(50_000, 0.9)],
  transpose: [["--stride", "4", "--delta"], walk(20_000, 2, 2)],
  packed: [[], noise(200_000).map((byte) => byte & 1)],
  matches: [["--model", "matches"], joinBytes(noise(9000), noise(9000))],
  numbers: [["--model", "numbers", "--type", "i16"], walk(20_000, 2, 2)],
  mixing: [["--ultra"], readFileSync(join(ROOT, "docs/theory.md"))],
  regions: [[], joinBytes(prose(50_000, 1), walk(30_000, 1, 2), prose(50_000, 2))],
  mask: [[], bytesOf(maskedGrid(400, 240, Number.NaN, 3))],
  columns: [[], markup(100_000, 1)],
};

beforeAll(() => {
  for (const file of run(ROOT, "git", "ls-files", "-z").split("\0").filter(Boolean)) {
    cpSync(join(ROOT, file), join(repository, file));
  }
  run(repository, "git", "init", "-q");
  run(repository, "git", "add", ".");
  run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "-qm",
    "Copy",
  );
});

let archive: string | undefined;

function tarball() {
  if (!archive) run(repository, "npm", "ci", "--prefer-offline");
  archive ??= join(repository, run(repository, "npm", "pack", "--silent").trim().split("\n").at(-1));
  return archive;
}

it("gives man a page for each program, when installed globally", () => {
  const prefix = join(scratch, "global");
  run(scratch, "npm", "install", "--global", "--prefix", prefix, tarball());
  for (const program of ["ans", "anscat", "ansgrep"])
    expect(run(scratch, "man", "-M", join(prefix, "share/man"), program)).toMatch(
      new RegExp(`NAME\\s+${program} `),
    );
});

describe.each([
  ["tarball", tarball],
  ["git", () => `git+file://${repository}`],
])("installed from %s", (name, source) => {
  const project = join(scratch, name);

  beforeAll(() => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "type": "module", "private": true }');
    run(project, "npm", "install", "--prefer-offline", source());
  });

  it("holds only what users need, and brings no other package", () => {
    const installed = join(project, "node_modules/ans-codec");
    expect(readdirSync(installed).sort()).toEqual([
      "LICENSE",
      "README.md",
      "bin",
      "dist",
      "docs",
      "package.json",
    ]);
    expect(readdirSync(join(project, "node_modules")).filter((entry) => !entry.startsWith("."))).toEqual([
      "ans-codec",
    ]);
  });

  it("runs the command on worker threads", () => {
    const input = mixture(100 << 20);
    writeFileSync(join(project, "big"), input);
    writeFileSync(
      join(project, "watch.cjs"),
      `${INTERCEPT} require("node:os").availableParallelism = () => 4;
      intercept((request, send) => { console.log("worker"); send(request); });`,
    );
    const ans = (...args) =>
      run(project, process.execPath, "-r", "./watch.cjs", "node_modules/.bin/ans", "-T2", ...args);
    expect(ans("big")).toContain("worker\n");
    expect(firstDifference(readFileSync(join(project, "big.ans")), compress(input))).toBe(-1);
    run(project, "node_modules/.bin/ans", "-d", "big.ans", "-o", "back");
    expect(firstDifference(readFileSync(join(project, "back")), input)).toBe(-1);
  });

  it("has the programs for daily use", () => {
    const script = `PATH=$PWD/node_modules/.bin:$PATH
      mkdir logs; seq 1000 > logs/a; seq 5 | gzip > logs/b.gz; echo 1000 > plain
      ANS_LEVEL=1 ANS_THREADS=1 ans -r --skip-compressed --output-dir out logs
      ans -1 < logs/a | cmp - out/logs/a.ans
      ans --type int16 < logs/a | anscat --range 3884:
      anscat --range=-5: out/logs/*
      ansgrep -r 1000 out plain
      ans --completion bash | tail -1`;
    expect(run(project, "sh", "-ec", script)).toBe(
      "999\n1000\n1000\nout/logs/a.ans:1000\nplain:1000\ncomplete -o filenames -F _ans ans anscat\n",
    );
  });

  it.each(Object.entries(registry))("writes and reads the method %s", (method, kind) => {
    const [flags, input] = METHODS[method];
    const ans = (args, input) => execFileSync("node_modules/.bin/ans", args, { cwd: project, input });
    const packed = ans(["--no-check", ...flags], input);
    // The first chunk's kind follows the frame's six bytes.
    expect(packed[6]).toBe(kind);
    expect(firstDifference(ans(["-d"], packed), input)).toBe(-1);
  });

  it.each([
    ["core", CORE_CONSUMER, [], "8 4 true 1 CORRUPT false false\n"],
    ["node", NODE_CONSUMER, NODE_TYPES, "through streams"],
    ["zlib", ZLIB_CONSUMER, NODE_TYPES, "null as zlib 4 false\n"],
  ])("compiles and runs a strict TypeScript consumer: %s", (file, code, flags, output) => {
    writeFileSync(join(project, `${file}.ts`), code);
    run(
      project,
      join(ROOT, "node_modules/.bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      ...flags,
      `${file}.ts`,
    );
    expect(run(project, process.execPath, `${file}.js`)).toBe(output);
  });
});
