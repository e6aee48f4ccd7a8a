// Generated inputs with repeats. Stored samples decode to some of these: add functions, but never change one.
import { Random } from "../../format/random.js";
import { type Sequence, sequence } from "./writer.js";

const bytesFrom = (random: Random, length: number) =>
  Buffer.from(Array.from({ length }, () => random.below(256)));

/** Mostly short runs, lengths and distances, with long ones and recent ones among them. */
export function randomSequences(count: number, random = new Random(count)): Sequence[] {
  const sequences: Sequence[] = [];
  const some = (most: number) => random.below(random.oneIn(12) ? 20 * most : most);
  for (let size = 0; sequences.length < count; ) {
    const literals = bytesFrom(random, some(12) + (size === 0 ? 1 : 0));
    size += literals.length;
    const earlier = random.oneIn(3) && sequences.at(-1 - random.below(10));
    const distance = earlier ? earlier.distance : 1 + random.below(Math.min(size, 2 << random.below(22)));
    const length = 2 + some(40);
    sequences.push(sequence(literals, length, distance));
    size += length;
  }
  return sequences;
}

/** Words of a vocabulary, some much commoner than others. */
export function prose(size: number, random = new Random(size)): Buffer {
  const word = () =>
    String.fromCharCode(...Array.from({ length: random.between(2, 9) }, () => 97 + random.skewed(26)));
  const words = Array.from({ length: 20 + Math.floor(Math.sqrt(size)) }, word);
  let text = "";
  while (text.length < size) text += `${words[random.below(1 + random.below(words.length))]} `;
  return Buffer.from(text.slice(0, size));
}

export function logLines(size: number, random = new Random(size)): Buffer {
  const events = [
    "opened session for user",
    "closed session for user",
    "refused a key of",
    "sent a block to",
  ];
  let text = "";
  for (let time = 1_700_000_000; text.length < size; time += random.below(90)) {
    text += `${time} node-${random.below(12)} INFO ${events[random.below(4)]} u${random.below(300)}\n`;
  }
  return Buffer.from(text.slice(0, size));
}

/** Pieces of x86 code, each followed by a call of one of 16 functions. */
export function program(size: number, random = new Random(size)): Buffer {
  const pieces = Array.from({ length: 8 }, () =>
    bytesFrom(random, random.between(4, 12)).map((byte) => byte & 127),
  );
  const functions = Array.from({ length: 16 }, () => random.below(size));
  const bytes = Buffer.alloc(size + 20);
  for (let at = 0; at < size; at += 5) {
    const piece = pieces[random.below(8)];
    bytes.set([...piece, 0xe8], at);
    at += piece.length;
    bytes.writeInt32LE(functions[random.below(16)] - at - 5, at + 1);
  }
  return bytes.subarray(0, size);
}

/** Records of eight bytes, drawn from a pool. */
export function pooledRecords(count: number, pool: number, random = new Random(count)): Buffer {
  const records = Array.from({ length: pool }, () => bytesFrom(random, 8));
  return Buffer.concat(Array.from({ length: count }, () => records[random.below(pool)]));
}

export function fibonacci(size: number): Buffer {
  let [shorter, longer] = ["a", "ab"];
  while (longer.length < size) [shorter, longer] = [longer, longer + shorter];
  return Buffer.from(longer.slice(0, size));
}

/** A pattern over and over, with one byte changed in every `apart` or so. */
export function nearRepeats(size: number, period: number, apart: number, random = new Random(size)): Buffer {
  const bytes = Buffer.alloc(size, bytesFrom(random, period));
  for (let at = 0; at < size; at += 1 + random.below(2 * apart)) bytes[at] = random.below(256);
  return bytes;
}

/** Pieces of x86 code, each followed by a load of one of 16 variables, relative to the instruction pointer. */
export function relocatableProgram(size: number, random = new Random(size)): Buffer {
  const pieces = Array.from({ length: 8 }, () =>
    bytesFrom(random, random.between(3, 9)).map((byte) => byte & 127),
  );
  const variables = Array.from({ length: 16 }, () => size + random.below(size));
  const bytes = Buffer.alloc(size + 15);
  for (let at = 0; at < size; at += 4) {
    const piece = [...pieces[random.below(8)], 0x8b, 0x05];
    bytes.set(piece, at);
    at += piece.length;
    bytes.writeInt32LE(variables[random.below(16)] - at - 4, at);
  }
  return bytes.subarray(0, size);
}

/** Pieces of ARM64 code, each followed by a BL to one of 16 functions. */
export function arm64Program(size: number, random = new Random(size)): Buffer {
  const pieces = Array.from({ length: 8 }, () =>
    bytesFrom(random, 4 * random.between(1, 3)).map((byte) => byte & 127),
  );
  const functions = Array.from({ length: 16 }, () => random.below(size >> 2));
  const bytes = Buffer.alloc(size + 20);
  for (let at = 0; at < size; at += 4) {
    const piece = pieces[random.below(8)];
    bytes.set(piece, at);
    at += piece.length;
    bytes.writeInt32LE(0x94000000 | ((functions[random.below(16)] - at / 4) & 0x3ffffff), at);
  }
  return bytes.subarray(0, size);
}
