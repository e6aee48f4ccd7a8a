import { hasVectors, subtract, zigzag } from "./delta";

function encodeVectors(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  for (let at = stride; at < length; at += 16) {
    const difference = inline.always(subtract(v128.load(source + at), v128.load(source + at - stride), word));
    v128.store(target + at, inline.always(zigzag(difference, word)));
  }
}

export function deltaEncode(source: i32, target: i32, length: i32, stride: i32, word: i32): void {
  v128.store(target, v128.load(source));
  if (word === 1) inline.always(encodeVectors(source, target, length, stride, 1));
  if (word === 2) inline.always(encodeVectors(source, target, length, stride, 2));
  if (word === 4) inline.always(encodeVectors(source, target, length, stride, 4));
  if (hasVectors(word)) return;
  const unused = 64 - 8 * word;
  for (let at = stride; at < length; at += word) {
    const difference = ((load<i64>(source + at) - load<i64>(source + at - stride)) << unused) >> unused;
    store<i64>(target + at, (difference << 1) ^ (difference >> 63));
  }
}
