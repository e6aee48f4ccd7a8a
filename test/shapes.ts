// Generated inputs of the kinds that people compress. Each function gives the same bytes for the same arguments.
import { seededRandom } from "./entropy/reference/sequences.js";

export const bytesOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);

export function randomBytes(length, seed) {
  const next = seededRandom(seed);
  return Buffer.from(Uint8Array.from({ length }, () => next() * 256));
}

/** Picks from `items`, the first ones most often. */
export const picker = (next) => (items) => items[Math.floor(next() ** 3 * items.length)];

export function vocabulary(count, seed) {
  const pick = picker(seededRandom(seed));
  const syllable = () => pick("tnsrhldcmfpgwybvk") + pick("eaoiu") + pick(["", "n", "r", "s", "t", "ng"]);
  return Array.from({ length: count }, () => Array.from({ length: pick([2, 1, 3, 4]) }, syllable).join(""));
}

/** Calls `line` with 0, 1, 2 and so on until there are `length` bytes. */
export function lines(length, line) {
  const parts = [];
  for (let size = 0; size < length; size += parts.at(-1).length) parts.push(line(parts.length));
  return Buffer.from(parts.join(""));
}

export function prose(length, seed) {
  const pick = picker(seededRandom(seed));
  const words = vocabulary(3000, 1);
  const phrases = Array.from({ length: 4000 }, () => `${pick(words)} ${pick(words)}`);
  return lines(length, (i) => pick(i % 3 ? words : phrases) + pick([" ", " ", " ", ", ", ".\n"]));
}

export function markup(length, seed) {
  const next = seededRandom(seed);
  const whole = (limit) => Math.floor(next() * limit);
  return lines(
    length,
    () => `<clip id="${whole(1e5)}" gain="${next().toFixed(2)}"><name>take ${whole(99)}</name></clip>\n`,
  );
}

/** Binary rows of nearly one length, whose fields come from pools too large for a sample to show. */
export function database(rows, seed) {
  const next = seededRandom(seed);
  const pools = [12, 20, 28].map((width, field) =>
    Array.from({ length: 1000 }, (_, i) =>
      randomBytes(width, 1 + 1000 * field + i).map((byte) => 32 + (byte % 90)),
    ),
  );
  return Buffer.concat(
    Array.from({ length: rows }, (_, row) => [
      bytesOf(Int32Array.of(row, next() * 1e4, next() * 100, 0)),
      ...pools.map((pool) => pool[Math.floor(next() * pool.length)]),
    ]).flat(),
  );
}

export function sound(samples, seed) {
  const next = seededRandom(seed);
  const tone = (i) => 6000 * Math.sin(i / 19) * Math.sin(i / 3001) + 2500 * Math.sin(i / 7.3);
  return Int16Array.from({ length: samples }, (_, i) => tone(i) + 40 * next());
}

export function picture(width, height, seed) {
  const next = seededRandom(seed);
  return Uint8Array.from({ length: 3 * width * height }, (_, i) => {
    const [x, y, channel] = [Math.floor(i / 3) % width, Math.floor(i / 3 / width), i % 3];
    return (
      110 + 60 * Math.sin(x / 9 + Math.cos(y / 31) + channel) + 30 * Math.sin((x * x) / 700) + 4 * next()
    );
  });
}

export function maskedGrid(width, height, fill, seed) {
  const next = seededRandom(seed);
  return Float32Array.from({ length: width * height }, (_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    if (Math.sin(x / 61) * Math.cos(y / 47) + 0.4 * Math.sin((x + y) / 23) > 0.25) return fill;
    return Math.round(10 * (15 + 10 * Math.sin(x / 90) + 8 * Math.cos(y / 70) + 0.1 * next())) / 10;
  });
}

export function prices(count, seed) {
  const next = seededRandom(seed);
  let cents = 1_000_000;
  return Float64Array.from({ length: count }, () => {
    cents += Math.round((next() + next() - 1) * 90);
    return cents / 100;
  });
}

export function timestamps(count, seed) {
  const next = seededRandom(seed);
  let seconds = 1_700_000_000;
  return BigInt64Array.from({ length: count }, () => {
    seconds += Math.floor(-60 * Math.log(1 - next()));
    return BigInt(seconds) * 1_000_000_000n;
  });
}

/** A few marks in a sea of zeros, as in a fresh disk image. */
export function marks(length, count, seed) {
  const [data, next] = [Buffer.alloc(length), seededRandom(seed)];
  for (let i = 0; i < count; i++)
    randomBytes(64, seed + i).copy(data, 512 * Math.floor((next() * length) / 512));
  return data;
}

/** A still scene, filmed with a little noise. */
export function film(count, width, height, Type, seed) {
  const next = seededRandom(seed);
  const scene = Array.from({ length: width * height }, (_, i) => 100 + 40 * Math.sin(i / 9) + 90 * next());
  return Type.from({ length: count * scene.length }, (_, i) => scene[i % scene.length] + 1.5 * next());
}
