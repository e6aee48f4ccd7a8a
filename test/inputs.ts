// Generated inputs whose statistics are known.
import { seededRandom } from "./entropy/reference/sequences.js";

export function noise(length: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  return Uint8Array.from({ length }, () => random() * 256);
}

/** Independent bytes from `first` up, each `ratio` times as likely as the one before. */
export function geometric(length: number, ratio: number, seed = 1, first = 0): Uint8Array {
  const random = seededRandom(seed);
  return Uint8Array.from({ length }, () => first + Math.floor(Math.log(1 - random()) / Math.log(ratio)));
}

/** Each of 64 bytes is followed by one of four others, evenly: 6 bits a byte at order 0, and 2 at order 1. */
export function markov(length: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  let symbol = 0;
  return Uint8Array.from({ length }, () => {
    symbol = (symbol * 5 + 17 * Math.floor(random() * 4) + 3) % 64;
    return 48 + symbol;
  });
}

/** Normally distributed float32 numbers, like the weights of a model. */
export function weights(count: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return new Uint8Array(Float32Array.from({ length: count }, () => 0.02 * normal()).buffer);
}

/** Records of `channels` numbers of `word` bytes. Each moves by one of 64 equally likely steps: 6 bits a number. */
export function walk(records: number, channels: number, word: number, seed = 1): Uint8Array {
  const random = seededRandom(seed);
  const bytes = new Uint8Array(records * channels * word);
  const values = Array.from({ length: channels }, () => BigInt(Math.floor(random() * 2 ** 40)));
  for (let at = 0; at < bytes.length; at += word) {
    const channel = (at / word) % channels;
    values[channel] += BigInt(7 * Math.floor(random() * 64) - 220);
    for (let i = 0; i < word; i++)
      bytes[at + i] = Number(BigInt.asUintN(8, values[channel] >> BigInt(8 * i)));
  }
  return bytes;
}

export function join(...parts: Uint8Array[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts));
}

/** A little of everything, so that neighbouring chunks differ in kind and in the time they take. */
export function mixture(length: number): Uint8Array {
  const once = join(
    markov(700_001),
    noise(900_000),
    walk(300_000, 2, 2),
    new Uint8Array(500_000),
    weights(250_000),
  );
  return new Uint8Array(Buffer.alloc(length, once));
}

export function entropyBytes(bytes: Uint8Array): number {
  const counts = new Array(256).fill(0);
  for (const byte of bytes) counts[byte]++;
  return counts.reduce((sum, count) => sum + (count && count * Math.log2(bytes.length / count)), 0) / 8;
}

/** For assertions: the first index at which two arrays differ, or -1. Comparing megabytes element-wise is slow. */
export function firstDifference(a: Uint8Array, b: Uint8Array): number {
  if (Buffer.compare(a, b) === 0) return -1;
  const index = a.findIndex((byte, i) => byte !== b[i]);
  return index < 0 ? a.length : index;
}
