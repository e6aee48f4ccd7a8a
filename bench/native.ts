// The decoder in C beside the library, zstd, FSE and htscodecs: speed in memory, the command, and peak memory.
// It needs Debian's gcc, make, time, zstd, libzstd-dev and libhtscodecs-dev.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { type CompressOptions, compress, decompress } from "ans-codec";
import { fastest, pipeThrough, readSample, type Sample } from "./contenders.js";
import { geometricMean, ratio, sum } from "./figures.js";
import { table } from "./markdown.js";
import { measurePeer, temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";

const ROUNDS = 3;
const SECONDS_PER_TURN = 0.04;
/** The entropy coders are timed on the files of at least this size. */
const LARGE_BYTES = 5e6;

/** Gives a decoder's speed in MB/s. */
type Timer = () => number;
type Speeds = Record<string, number>;

const inProject = (path: string) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const scratch = temporaryDirectory();
const ansdec = join(scratch, "ansdec");
const harness = join(scratch, "native");

const samples = operands("bench:native -- FOLDER...").flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name !== "README.md" && name !== "sizes.tsv")
    .map((name) => readSample(join(folder, name))),
);

function build(): void {
  execFileSync("make", ["-s", "-j2", "-C", inProject("c"), `BUILD=${scratch}`, ansdec]);
  const inputs = [inProject("bench/native.c"), join(scratch, "libans.a"), "-lzstd"];
  execFileSync("cc", ["-O2", `-I${inProject("c/include")}`, ...inputs, "-o", harness]);
}

function save(name: string, bytes: Uint8Array): string {
  const path = join(scratch, name);
  writeFileSync(path, bytes);
  return path;
}

const zstdFile = ({ path }: Sample) => save("zstd", pipeThrough(["zstd", "-3", "-c", path]));

function inC(mode: string, compressed: string, { path, bytes }: Sample): Timer {
  const args = [String(SECONDS_PER_TURN), mode, compressed, path];
  return () => bytes.length / 1e6 / Number(execFileSync(harness, args, { encoding: "utf8" }));
}

/** Both decoders write into memory that they have written before. */
function ours(name: string, sample: Sample, options: CompressOptions) {
  const packed = compress(sample.bytes, options);
  const path = save(name, packed);
  const output = new Uint8Array(sample.bytes.length);
  const decode = () => decompress(packed, { output });
  assert(Buffer.compare(decode(), sample.bytes) === 0, `${sample.name}: the round trip differs`);
  const library = () => {
    decode();
    return output.length / 1e6 / fastest(decode, SECONDS_PER_TURN)[1];
  };
  return { library, c: inC("fast", path, sample), plain: inC("portable", path, sample) };
}

/** The timers take turns, so that a slow spell does not fall on one alone. */
function bestSpeeds(timers: Record<string, Timer>): Speeds {
  const best: Speeds = {};
  for (let round = 0; round < ROUNDS; round++)
    for (const [name, timer] of Object.entries(timers)) best[name] = Math.max(best[name] ?? 0, timer());
  return best;
}

const meanOf = (results: Speeds[], name: string) => geometricMean(results.map((speeds) => speeds[name]));

function wholeFiles(): string {
  const results = samples.map((sample) => {
    const [standard, fast] = [ours("5", sample, {}), ours("1", sample, { level: 1 })];
    const speeds = bestSpeeds({
      "C -5": standard.c,
      "library -5": standard.library,
      "C -1": fast.c,
      "library -1": fast.library,
      zstd: inC("zstd", zstdFile(sample), sample),
    });
    console.error(
      sample.name,
      ...Object.entries(speeds).map(([name, speed]) => `${name}: ${speed.toFixed(0)}`),
    );
    return speeds;
  });
  const rows = ["-5", "-1"].map((level) => {
    const [c, library, zstd] = [`C ${level}`, `library ${level}`, "zstd"].map((name) =>
      meanOf(results, name),
    );
    const gains = results.map((speeds) => speeds[`C ${level}`] / speeds[`library ${level}`]);
    const worst = gains.indexOf(Math.min(...gains));
    const figures = [c.toFixed(0), library.toFixed(0), ratio(c / library), ratio(c / zstd)];
    return [`\`${level}\``, ...figures, `${ratio(gains[worst])} (${samples[worst].name})`];
  });
  const titles = ["C, MB/s", "library, MB/s", "C ÷ library", "C ÷ zstd -3", "worst C ÷ library"];
  return table(1, [`${samples.length} files`, ...titles], rows);
}

function entropyCoders(): string {
  const large = samples.filter(({ bytes }) => bytes.length >= LARGE_BYTES);
  assert(large.length > 0, "no file has 5 MB");
  const results = large.map((sample) => {
    const tans = ours("tans", sample, { model: "order0", checksum: false });
    const rans = ours("rans", sample, { model: "order0", checksum: false, codec: "rans" });
    const peer = (name: string) => () => measurePeer(name, sample.path, SECONDS_PER_TURN).decodeMBs;
    return bestSpeeds({
      "tANS in C": tans.c,
      "tANS in C, plain code": tans.plain,
      "tANS in the library": tans.library,
      "rANS in C": rans.c,
      "rANS in C, plain code": rans.plain,
      "rANS in the library": rans.library,
      FSE: peer("fse"),
      "htscodecs 32x16": peer("hts-32x16"),
    });
  });
  const rows = Object.keys(results[0]).map((name) => {
    const [speed, ...peers] = [name, "FSE", "htscodecs 32x16"].map((one) => meanOf(results, one));
    return [name, speed.toFixed(0), ...peers.map((peer) => ratio(speed / peer))];
  });
  return table(1, [`order 0, no checksums, ${large.length} files`, "MB/s", "÷ FSE", "÷ htscodecs"], rows);
}

function commands(): string {
  const distance = ({ bytes }: Sample) => Math.abs(bytes.length - 2e6);
  const [sample] = samples
    .filter(({ name }) => name.endsWith(".csv"))
    .sort((a, b) => distance(a) - distance(b));
  assert(sample, "no file is a .csv");
  const path = save("table.ans", compress(sample.bytes));
  const lines = {
    "`ans -dc`": [process.execPath, inProject("bin/ans.js"), "-dc", path],
    "`ansdec`": [ansdec, path],
    "`zstd -dc`": ["zstd", "-dc", zstdFile(sample)],
  };
  // A bare environment, since NODE_EXTRA_CA_CERTS and the like slow Node's start.
  const env = { PATH: process.env.PATH };
  const seconds = Object.values(lines).map(
    ([program, ...args]) => fastest(() => execFileSync(program, args, { env, stdio: "ignore" }), 1.5)[1],
  );
  const rows = Object.keys(lines).map((name, i) => [
    name,
    (1000 * seconds[i]).toFixed(1),
    ratio(seconds[0] / seconds[i], 1),
  ]);
  const title = `${sample.name}, ${(sample.bytes.length / 1e6).toFixed(1)} MB`;
  return table(1, [title, "ms", "times as fast as `ans`"], rows);
}

function peakMemory(): string {
  const whole = Buffer.concat(samples.map(({ bytes }) => compress(bytes)));
  const copies = Math.ceil(1e9 / sum(samples.map(({ bytes }) => bytes.length)));
  // Mixing has its largest hash table on a whole chunk of prose.
  const largest = samples.reduce((a, b) => (b.bytes.length > a.bytes.length ? b : a));
  const ultra = compress(largest.bytes.subarray(0, 2 ** 22), { ultra: true });
  const inputs = {
    "over 1 GB of these files, at the default level": Buffer.concat(new Array(copies).fill(whole)),
    [`these files, and then 4 MiB of ${largest.name} at \`--ultra\``]: Buffer.concat([whole, ultra]),
  };
  const rows = Object.entries(inputs).map(([name, input]) => {
    const { status, stderr } = spawnSync("time", ["-f", "%M", ansdec], {
      input,
      stdio: ["pipe", "ignore", "pipe"],
    });
    assert(status === 0, `ansdec failed: ${stderr}`);
    return [name, (Number(stderr) / 1024).toFixed(0)];
  });
  return table(1, ["`ansdec` in a pipe", "peak MiB"], rows);
}

build();
publish("native files", `${machine}.\n\n${wholeFiles()}`);
publish("native coders", entropyCoders());
publish("native command", commands());
publish("native memory", peakMemory());
