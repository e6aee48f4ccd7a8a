import { createCipheriv } from "node:crypto";
import { Random } from "../format/random.js";

export const MIB = 1 << 20;

/** Incompressible, and quick to make. */
export const noise = (length, seed = 0) =>
  createCipheriv("aes-128-ctr", Buffer.alloc(16, seed), Buffer.alloc(16)).update(Buffer.alloc(length));

/** `count` stretches of `old`, some moved and some a little changed, among new bytes, zeros and repeats of its own. */
export function edited(old, count, seed) {
  const random = new Random(seed);
  const parts = [];
  for (let index = 0, from = 0; index < count; index++) {
    const length = 1 + random.below(1 << random.below(16));
    if (random.oneIn(3)) from = random.below(old.length + 1);
    const copy = Buffer.from(old.subarray(from, from + length));
    from += length;
    if (random.oneIn(3))
      for (let at = 0; at < copy.length; at += 1 + random.below(20)) copy[at] += random.below(256);
    const others = [noise(length >> 4, index), Buffer.alloc(length), parts[random.below(index)] ?? copy];
    parts.push(random.oneIn(3) ? random.pick(others) : copy);
  }
  return Buffer.concat(parts);
}
