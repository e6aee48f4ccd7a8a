// The tree that spells a byte, or a token, as decisions. Its leaves are in order, which keeps digits and letters together.

import { floorLog2 } from "../../base/bits.js";
import { type ByteReader, varint } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { times } from "../../base/lists.js";
import { heap16 } from "../../base/memory.js";
import { BitReader } from "../../entropy/blocks/bit-reader.js";
import { type Field, packFields } from "../../entropy/reference/bits.js";
import { LEAF, TREE } from "./addresses.js";

/** A byte, or the lower and the upper side of a branch. */
export type Tree = number | Branch;
export type Branch = [Tree, Tree];

/** This limits the steps that a byte can take. */
const MAX_DEPTH = 32;
/** A side weighs at most half of the branch two above it, so with no weight below this share, no tree is too deep. */
const LEAST_SHARE = 2 ** -14;

/** Each branch divides the counts of its bytes as evenly as it can. */
export function balancedTree(counts: ArrayLike<number>, total: number): Branch {
  const present = times(256, (byte) => byte).filter((byte) => counts[byte] > 0);
  const bytes = present.length > 1 ? present : [present[0] & ~1, present[0] | 1];
  const before = [0];
  for (const byte of bytes)
    before.push(before[before.length - 1] + Math.max(counts[byte], total * LEAST_SHARE));
  const grow = (from: number, to: number): Tree => (to - from === 1 ? bytes[from] : divide(from, to));
  const divide = (from: number, to: number): Branch => {
    let split = from + 1;
    while (split + 1 < to && before[split] + before[split + 1] < before[from] + before[to]) split++;
    return [grow(from, split), grow(split, to)];
  };
  return divide(0, bytes.length);
}

export function writeTree(root: Branch): number[] {
  const fields: Field[] = [];
  let last = -1;
  const write = (tree: Tree): void => {
    fields.push({ bits: typeof tree === "number" ? 0 : 1, width: 1 });
    if (typeof tree === "number") {
      const log = floorLog2(tree - last);
      fields.push({ bits: 1 << log, width: log + 1 }, { bits: tree - last - (1 << log), width: log });
      last = tree;
    } else tree.forEach(write);
  };
  root.forEach(write);
  const bytes = packFields(fields);
  return [...varint(bytes.length), ...bytes];
}

export function readTree(fields: ByteReader): Branch {
  const bytes = fields.take(fields.varint());
  const reader = new BitReader(bytes);
  let last = -1;
  const branch = (depth: number): Branch => {
    if (depth >= MAX_DEPTH) throw corrupt(`a tree is more than ${MAX_DEPTH} deep`);
    return [side(depth + 1), side(depth + 1)];
  };
  const side = (depth: number): Tree => {
    if (reader.read(1)) return branch(depth);
    last += reader.readGamma();
    if (last > 255) throw corrupt(`a tree has the leaf ${last}`);
    return last;
  };
  const tree = branch(0);
  if (reader.finish() < bytes.length) throw corrupt("bytes follow a tree");
  return tree;
}

const leastByte = (tree: Tree): number => (typeof tree === "number" ? tree : leastByte(tree[0]));

/** Enters the branches in the kernel's table, and returns the name of the top one. */
function enter(tree: Tree): number {
  if (typeof tree === "number") return LEAF + tree;
  const name = leastByte(tree[1]);
  heap16.set(tree.map(enter), (TREE >> 1) + 2 * name);
  return name;
}

export function loadTree(root: Branch): void {
  heap16[TREE >> 1] = enter(root);
}
