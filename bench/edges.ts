// Short inputs, and inputs made to slow a search: npm run bench:edges -- TEXT [FILE...] [--write]
import { deflateRawSync, gzipSync, inflateRawSync } from "node:zlib";
import { compress, decompress } from "ans-codec";
import { fastest, readSample, type Sample } from "./contenders.js";
import { grouped, ratio, sum } from "./figures.js";
import { table } from "./markdown.js";
import { operands, publish } from "./publish.js";

const SLICES_OF_EACH = 100;
const HOSTILE_BYTES = 1 << 21;

function slicesOf({ bytes }: Sample, size: number): Uint8Array[] {
  const whole = Math.floor(bytes.length / size);
  const count = Math.min(whole, SLICES_OF_EACH);
  const starts = Array.from({ length: count }, (_, i) => size * Math.floor((i * whole) / count));
  return starts.map((start) => bytes.subarray(start, start + size));
}

function sliceTable(samples: Sample[]): string {
  const overGzip = (slices: Uint8Array[]): string =>
    ratio(
      sum(slices.map((slice) => compress(slice).length)) / sum(slices.map((slice) => gzipSync(slice).length)),
      3,
    );
  const sizes = [1 << 10, 1 << 14];
  const rows = sizes.map((size) => [
    `${grouped(size)} bytes`,
    overGzip(samples.flatMap((sample) => slicesOf(sample, size))),
    samples.map((sample) => overGzip(slicesOf(sample, size))).sort()[samples.length - 1],
  ]);
  return table(1, ["slices of", "size ÷ gzip", "on the worst file"], rows);
}

function callTable(samples: Sample[]): string {
  type Convert = (bytes: Uint8Array) => Uint8Array;
  const inputs = samples.flatMap((sample) => slicesOf(sample, 1024));
  const calls: [string, Convert, Convert][] = [
    ["`zlib.deflateRawSync`", (bytes) => deflateRawSync(bytes), (bytes) => inflateRawSync(bytes)],
    ["level 1", (bytes) => compress(bytes, { level: 1 }), (bytes) => decompress(bytes)],
    ["default", (bytes) => compress(bytes), (bytes) => decompress(bytes)],
  ];
  const micros = calls.map(([, encode, decode]) => {
    const [packed, encodeTime] = fastest(() => inputs.map(encode), 2);
    return [encodeTime, fastest(() => packed.map(decode), 1)[1]].map(
      (seconds) => (1e6 * seconds) / inputs.length,
    );
  });
  const rows = micros.map((times, i) => [
    calls[i][0],
    ...times.map((time) => time.toFixed(0)),
    ratio(times[0] / micros[0][0]),
  ]);
  return table(1, ["1 KiB input", "compress, µs", "decompress, µs", "compress ÷ zlib"], rows);
}

function hostileInputs(text: Uint8Array): Record<string, Uint8Array> {
  let [shorter, fibonacci] = ["a", "ab"];
  while (fibonacci.length < HOSTILE_BYTES) [shorter, fibonacci] = [fibonacci, fibonacci + shorter];
  const spoiled = (unit: Uint8Array, every: number): Uint8Array => {
    const bytes = Buffer.alloc(HOSTILE_BYTES, unit);
    for (let at = 0, i = 1; at < HOSTILE_BYTES; at += 1 + ((i * i) % (2 * every + 1)), i++)
      bytes[at] = text[i % text.length];
    return bytes;
  };
  return {
    "long runs": spoiled(Uint8Array.of(0), 5003),
    "short periods": spoiled(text.subarray(1000, 1007), 2003),
    "Fibonacci string": Buffer.from(fibonacci.slice(0, HOSTILE_BYTES)),
    "near-repeats": spoiled(text.subarray(0, 3000), 101),
  };
}

function hostileTable({ bytes }: Sample): string {
  const levels = [2, 5, 7, 9];
  const text = bytes.subarray(0, HOSTILE_BYTES);
  const perByte = (input: Uint8Array): number[] =>
    levels.map((level) => fastest(() => compress(input, { level }), 0.3)[1] / input.length);
  const usual = perByte(text);
  const rows = Object.entries(hostileInputs(text)).map(([name, input]) => [
    name,
    ...perByte(input).map((time, i) => ratio(time / usual[i])),
  ]);
  return table(1, ["time ÷ that of text", ...levels.map((level) => `-${level}`)], rows);
}

const samples = operands("bench:edges -- TEXT [FILE...]").map(readSample);
publish("short slices", sliceTable(samples));
publish("calls", callTable(samples));
publish("hostile", hostileTable(samples[0]));
