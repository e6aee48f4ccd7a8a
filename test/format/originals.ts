// Generated inputs. The stored samples decode to these bytes: add functions, but never change one.

import { Random } from "./random.js";

function generate(size: number, byteAt: (random: Random, i: number) => number) {
  const random = new Random(size);
  return Buffer.from(Array.from({ length: size }, (_, i) => byteAt(random, i)));
}

export const noise = (size: number) => generate(size, (random) => random.below(256));

/** Independent bytes from `first` up, each less likely than the one before. */
export const skewed = (size: number, symbols = 24, first = 97) =>
  generate(size, (random) => first + random.skewed(symbols));

export const drawnFrom = (size: number, alphabet: string) =>
  generate(size, (random) => alphabet.charCodeAt(random.below(alphabet.length)));

/** Each byte says much about the next. */
export function chained(size: number) {
  let letter = 0;
  return generate(size, (random) => {
    letter = (7 * letter + 3 + random.skewed(4)) % 20;
    return 97 + letter;
  });
}

/** The likely bytes change gradually. */
export const drifting = (size: number) => generate(size, (random, i) => (i >> 8) + random.skewed(24));

/** Records of two bytes, of which the second says much about the first. */
export function pairs(count: number) {
  const random = new Random(count);
  const records = Array.from({ length: count }, () => {
    const high = random.below(6);
    return [40 * high + random.skewed(8), high];
  });
  return Buffer.from(records.flat());
}

/** Numbers of `word` bytes that wander around zero, so that carries and borrows cross every byte. */
export function wandering(count: number, word: number) {
  const random = new Random(count, word);
  const bytes = [];
  for (let i = 0, value = 0; i < count; i++) {
    value += random.between(-6, 6) - Math.sign(value);
    for (let place = 0; place < word; place++) bytes.push(value >> Math.min(8 * place, 31));
  }
  return Buffer.from(bytes);
}
