// docs/format/matches.md, "Branch filters".

import { div } from "./reader.js";

const mod = (x: number, m: number) => ((x % m) + m) % m;
const widen = (x: number, n: number, m: number) => (x < 2 ** (n - 1) ? x : x + 2 ** m - 2 ** n);
const bitsOf = (word: number, first: number, last: number) => div(word, 2 ** first) % 2 ** (last - first + 1);
const withBits = (word: number, first: number, last: number, value: number) =>
  word + (value - bitsOf(word, first, last)) * 2 ** first;

export const FILTERS = [0, 1, 3, 4, 5, 6, 7];

/** Returns the sorts of instruction that it changed. */
export function undoFilter(output: Buffer, filter: number) {
  if (filter === 0) return new Set<string>();
  return filter < 4 ? undoX86(output, filter === 3) : undoArm64(output, filter - 4);
}

const hasOperand = (opcode: number, next: number) =>
  (opcode === 0xff || (opcode >= 0x80 && opcode <= 0x8f)) &&
  [0x05, 0x0d, 0x15, 0x1d, 0x25, 0x2d, 0x35, 0x3d].includes(next);

function undoX86(output: Buffer, operands: boolean) {
  const changed = new Set<string>();
  for (let i = 0; i + 5 <= output.length; ) {
    const isCall = output[i] === 0xe8;
    if (!isCall && !(operands && hasOperand(output[i], output[i + 1]))) {
      i += 1;
      continue;
    }
    const at = isCall ? i + 1 : i + 2;
    if (at + 4 > output.length) break;
    if (output[at + 3] !== 0x00 && output[at + 3] !== 0xff) {
      i = at + 3;
      continue;
    }
    const target = mod(output.readUInt32LE(at) - (at - 1), 2 ** 25);
    output.writeUInt32LE(widen(target, 25, 32), at);
    changed.add(isCall ? "calls" : "operands");
    i = at + 4;
  }
  return changed;
}

function undoArm64(output: Buffer, first: number) {
  const changed = new Set<string>();
  for (let k = 0; first + 4 * k + 4 <= output.length; k++) {
    let word = output.readUInt32LE(first + 4 * k);
    if (bitsOf(word, 26, 31) === 37 && [0, 7].includes(bitsOf(word, 23, 25))) {
      const target = mod(bitsOf(word, 0, 23) - k, 2 ** 24);
      word = withBits(word, 0, 25, widen(target, 24, 26));
      changed.add("BL");
    } else if (word >= 2 ** 31 && bitsOf(word, 24, 28) === 16 && [0, 15].includes(bitsOf(word, 20, 23))) {
      const page = mod(4 * bitsOf(word, 5, 20) + bitsOf(word, 29, 30) - div(k, 1024), 2 ** 18);
      word = withBits(withBits(word, 29, 30, page % 4), 5, 23, widen(div(page, 4), 16, 19));
      changed.add("ADRP");
    }
    output.writeUInt32LE(word, first + 4 * k);
  }
  return changed;
}
