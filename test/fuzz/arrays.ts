// Seeded arrays for the encoder: any type, reading and course, with fills, strays and rows.
import type { Random } from "../format/random.js";

const TYPES = [Int8Array, Uint16Array, Int16Array, Int32Array, Uint32Array, Float32Array, Float64Array];

/** Whole numbers that wander, climb, repeat, or follow the row above. */
function courseOf(random: Random, count: number): number[] {
  const spread = random.pick([1, 2, 9, 300, 70_000, 2 ** 30]);
  const climb = random.pick([0, 0, 1, 1000, 2 ** 28]);
  const lag = random.pick([1, 1, 2, 3, 40, 100, 700, count]);
  const wave = random.pick([0, 0, 50, 20_000]);
  const values: number[] = [];
  for (let i = 0; i < count; i++)
    values.push((values[i - lag] ?? 0) + climb + random.below(spread) - (spread >> 1));
  return values.map((value, i) => value + Math.round(wave * Math.sin(i / 30)));
}

/** The bytes of the numbers, and the bytes of one. */
function columnOf(random: Random, count: number): [Buffer, number] {
  const course = courseOf(random, count);
  if (random.oneIn(3)) {
    const [start, tick] = [
      random.pick([0n, 1_700_000_000_123_456_789n]),
      random.pick([1n, 1000n, 10n ** 9n]),
    ];
    return [Buffer.from(BigInt64Array.from(course, (value) => start + tick * BigInt(value)).buffer), 8];
  }
  const Type = random.pick([...TYPES, Float32Array, Float64Array]);
  const read = random.pick([
    (value) => value,
    (value) => 12 * value,
    (value) => value / 100,
    (value) => value * 0.1,
    (value) => value / 255,
    (value) => Math.fround(value / 7),
    (value) => 1000 * Math.exp((value % 50) / 9),
  ]);
  return [Buffer.from(Type.from(course, read).buffer), Type.BYTES_PER_ELEMENT];
}

/** Puts one far value in runs, as a NaN or the least integer marks what is missing. */
function addFills(random: Random, bytes: Buffer, width: number) {
  const [low, top] = random.pick([
    [0, 0x80],
    [0xff, 0x7f],
    [0xff, 0xff],
    [0, 0],
  ]);
  const fill = Buffer.alloc(width, low).fill(top, width - 1);
  const [gap, run] = [random.pick([5, 40, 400]), random.pick([1, 10, 200])];
  for (let at = width * random.below(gap); at < bytes.length; at += width * random.between(1, gap)) {
    const end = Math.min(bytes.length, at + width * random.between(1, run));
    bytes.fill(fill, at, end);
    at = end;
  }
}

export function anyArray(
  random: Random,
  count = random.pick([random.between(1, 300), random.between(2000, 9000)]),
): Buffer {
  const columns = Array.from({ length: random.pick([1, 1, 1, 2, 5]) }, () => columnOf(random, count));
  const isSwapped = random.oneIn(5);
  for (const [bytes, width] of columns) {
    if (random.oneIn(2)) addFills(random, bytes, width);
    for (let strays = random.pick([0, 0, 1, 20]); strays > 0; strays--)
      bytes[random.below(bytes.length)] = random.below(256);
    if (isSwapped && width > 1) bytes[`swap${8 * width}`]();
  }
  const stride = columns.reduce((total, [, width]) => total + width, 0);
  const records = Buffer.alloc(count * stride);
  for (let i = 0, at = 0; i < count; i++)
    for (const [bytes, width] of columns) at += bytes.copy(records, at, i * width, (i + 1) * width);
  return records;
}
