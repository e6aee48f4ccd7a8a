// Small messages beside zstd and zlib: npm run bench:messages -- FOLDER [--train] [--write]
// A line of a file is a message. Dictionaries are trained on the first half of up to 4,000 lines, and everything is
// measured on the second. Times are CPU time, in rounds that take turns. Needs zstd.
// With --train it measures only training, on 100 MB of the folder's lines.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Transform } from "node:stream";
import { buffer } from "node:stream/consumers";
import { constants, createGzip, deflateSync, inflateSync } from "node:zlib";
import { compress, Dictionary, decompress, train } from "ans-codec";
import { createCompressStream, createDecompressStream } from "ans-codec/node";
import { grouped, sum } from "./figures.js";
import { table } from "./markdown.js";
import { temporaryDirectory } from "./peers.js";
import { machine, operands, publish } from "./publish.js";
import { type Column, publishRatios } from "./ratios.js";

const MOST_LINES = 4000;
const FEWEST_LINES = 200;
const DICTIONARY_SIZE = 1 << 16;
/** All that zlib can use of a dictionary. */
const ZLIB_WINDOW = 1 << 15;
const TIMED_LINES = 500;
const ROUNDS = 8;
const STREAMS = 1000;
/** Enough to fill a stream's window. */
const STREAM_BYTES = 100_000;
const HISTORY_BYTES = 4 << 20;
const TRAINING_BYTES = 100e6;
const MiB = 1 << 20;
const cwd = temporaryDirectory();

interface Flushable extends Transform {
  flush(callback: () => void): void;
}

const lengthOf = (parts: Uint8Array[]): number => sum(parts.map(({ length }) => length));

function linesOf(path: string): Buffer[] {
  const lines = readFileSync(path, "latin1").split(/(?<=\n)/);
  return lines.slice(0, MOST_LINES).map((line) => Buffer.from(line, "latin1"));
}

/** The lines over and over, up to this many bytes. */
function* cycle(lines: Buffer[], bytes: number): Generator<Buffer> {
  for (let index = 0, left = bytes; left > 0; index = (index + 1) % lines.length) {
    yield lines[index];
    left -= lines[index].length;
  }
}

function microsecondsSince(start: NodeJS.CpuUsage): number {
  const { user, system } = process.cpuUsage(start);
  return user + system;
}

/** The microseconds that a call of each takes. The first rounds only warm it up. */
function race(count: number, calls: ((index: number) => unknown)[]): number[] {
  const totals = calls.map(() => 0);
  for (let round = -ROUNDS / 2; round < ROUNDS; round++) {
    for (const [which, call] of calls.entries()) {
      const start = process.cpuUsage();
      for (let index = 0; index < count; index++) call(index);
      if (round >= 0) totals[which] += microsecondsSince(start);
    }
  }
  return totals.map((total) => total / ROUNDS / count);
}

function zstdSize(samples: Buffer[], messages: Buffer[]): number {
  const save = (prefix: string, lines: Buffer[]): string[] =>
    lines.map((line, index) => {
      writeFileSync(join(cwd, prefix + index), line);
      return prefix + index;
    });
  const zstd = (...args: string[]) => execFileSync("zstd", args, { cwd, stdio: "pipe", maxBuffer: Infinity });
  zstd("--train", `--maxdict=${DICTIONARY_SIZE}`, "-o", "dictionary", ...save("s", samples));
  return zstd("-3", "-D", "dictionary", "-c", ...save("m", messages)).length;
}

async function send(stream: Flushable, messages: Iterable<Buffer>): Promise<void> {
  for (const message of messages) {
    stream.write(message);
    await new Promise<void>((resolve) => stream.flush(resolve));
  }
}

async function flushed(stream: Flushable, messages: Buffer[]): Promise<Buffer> {
  const output = buffer(stream);
  await send(stream, messages);
  stream.end();
  return output;
}

/** Bytes for each message and microseconds for each call, ours and then the peer's. */
async function measure(lines: Buffer[]): Promise<number[][]> {
  const samples = lines.slice(0, lines.length >> 1);
  const messages = lines.slice(samples.length);
  const ours = { dictionary: new Dictionary(train(samples, { size: DICTIONARY_SIZE })) };
  const theirs = { dictionary: Buffer.concat(samples).subarray(-ZLIB_WINDOW) };
  const frames = messages.map((message) => compress(message, ours));
  assert(frames.every((frame, index) => messages[index].equals(decompress(frame, ours))));
  const stream = await flushed(createCompressStream(), messages);
  assert(Buffer.concat(messages).equals(decompress(stream)));
  const gzip = createGzip({ flush: constants.Z_SYNC_FLUSH });
  for (const message of messages) gzip.write(message);
  const deflated = messages.slice(0, TIMED_LINES).map((message) => deflateSync(message, theirs));
  return [
    [lengthOf(frames), zstdSize(samples, messages)].map((size) => size / messages.length),
    [stream.length, (await buffer(gzip.end())).length].map((size) => size / messages.length),
    race(deflated.length, [(i) => compress(messages[i], ours), (i) => deflateSync(messages[i], theirs)]),
    race(deflated.length, [(i) => decompress(frames[i], ours), (i) => inflateSync(deflated[i], theirs)]),
  ];
}

/** The growth of the process, garbage included, for each of many streams that have been `used` and are still open. */
async function mebibytesEach(used: () => Promise<Transform>, open: Transform[]): Promise<string> {
  const before = process.memoryUsage.rss();
  for (let count = 0; count < STREAMS; count++) open.push(await used());
  return ((process.memoryUsage.rss() - before) / STREAMS / MiB).toFixed(2);
}

async function streamFigures(lines: Buffer[]): Promise<string[][]> {
  // Ten lines to a flush fill the window as well as one does, and sooner.
  const cycled = [...cycle(lines, STREAM_BYTES)];
  const batches = cycled.flatMap((_, at) =>
    at % 10 === 0 ? [Buffer.concat(cycled.slice(at, at + 10))] : [],
  );
  const unfinished = (await flushed(createCompressStream(), batches)).subarray(0, -1);
  const open: Transform[] = [];
  const compressing = await mebibytesEach(async () => {
    const stream = createCompressStream().resume();
    await send(stream, batches);
    return stream;
  }, open);
  const decompressing = await mebibytesEach(async () => {
    const stream = createDecompressStream().resume();
    await new Promise((resolve) => stream.write(unfinished, resolve));
    return stream;
  }, open);
  for (const stream of open) stream.destroy();

  const stretches = [STREAM_BYTES, HISTORY_BYTES - 3 * STREAM_BYTES, STREAM_BYTES];
  const times = stretches.map(() => 0);
  for (let round = -1; round < 3; round++) {
    const stream = createCompressStream().resume();
    for (const [index, bytes] of stretches.entries()) {
      const start = process.cpuUsage();
      await send(stream, cycle(lines, bytes));
      if (round >= 0) times[index] += microsecondsSince(start) / cycled.length / 3;
    }
    stream.destroy();
  }
  return [
    [`MiB for each of ${grouped(STREAMS)} open streams, compressing`, compressing],
    ["the same, decompressing", decompressing],
    ["µs to write and flush a line, in the first 100 kB of a history", times[0].toFixed(0)],
    ["the same, in the last 100 kB of its 4 MiB", times[2].toFixed(0)],
  ];
}

function trainingFigure(lines: Buffer[]): string {
  const start = performance.now();
  train(cycle(lines, TRAINING_BYTES));
  const seconds = (performance.now() - start) / 1000;
  const peak = process.resourceUsage().maxRSS / 1024;
  return `Training on 100 MB of lines takes ${seconds.toFixed(1)} s and ${peak.toFixed(0)} MiB (${machine}).`;
}

const given = operands("bench:messages -- FOLDER [--train]");
const folder = given.find((operand) => operand !== "--train") ?? ".";
const files = readdirSync(folder)
  .sort()
  .map((name) => ({ name, lines: linesOf(join(folder, name)) }))
  .filter(({ lines }) => lines.length >= FEWEST_LINES);
assert(files.length > 0, `${folder} has no file of ${FEWEST_LINES} lines or more`);

if (given.includes("--train")) publish("training", trainingFigure(files.flatMap(({ lines }) => lines)));
else {
  const log = files.find(({ name }) => name.endsWith(".log")) ?? files[0];
  publish("open streams", table(1, [`\`${log.name}\``, ""], await streamFigures(log.lines)));

  const pairs: number[][][] = [];
  for (const { lines } of files) pairs.push(await measure(lines));
  const titles = [
    "bytes with a dictionary ÷ `zstd -3 -D`",
    "bytes flushed ÷ gzip",
    "time of `compress` ÷ `deflateSync`",
    "time of `decompress` ÷ `inflateSync`",
  ];
  publishRatios(
    "messages",
    files.map(({ name }) => name),
    titles.flatMap((title, i): Column[] => [
      [i < 2 ? "bytes" : "µs", pairs.map((file) => file[i][0].toFixed(0))],
      [title, pairs.map((file) => file[i][0] / file[i][1])],
    ]),
  );
}
