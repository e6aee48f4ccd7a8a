// docs/format.md, "tANS": the array `range`.

import { div } from "./reader.js";
import type { Table } from "./tables.js";

/** In the order of their codec bytes. */
export const SHUFFLES = ["linear", "precise", "simple", "step", "random", "none"];

export function rangeOf(table: Table, n: number, shuffle: string): number[] {
  if (shuffle === "linear") return sorted(table, (j, f) => [div((2 * j + 1) * n, 2 * f), 1]);
  if (shuffle === "precise") return sorted(table, (j, f) => [2 * j + 1, f]);
  if (shuffle === "simple") return sorted(table, (j, f) => [j, f]);

  const none = sorted(table, () => [0, 1]);
  const range = [...none];
  if (shuffle === "step") {
    const s = n / 2 + n / 8 + 3;
    for (let i = 0; i < n; i++) range[(i * s) % n] = none[i];
  }
  if (shuffle === "random") {
    let x = 0x9e3779b9;
    for (let i = n - 1; i >= 1; i--) {
      x ^= x << 13;
      x ^= x >>> 17;
      x ^= x << 5;
      const other = (x >>> 0) % (i + 1);
      [range[i], range[other]] = [range[other], range[i]];
    }
  }
  return range;
}

/** Sorts the occurrences by a key, which is a fraction: numerator, then denominator. */
function sorted(table: Table, keyOf: (j: number, f: number) => number[]) {
  const occurrences = [];
  for (const [symbol, f] of table.entries()) {
    for (let j = 0; j < f; j++) occurrences.push({ symbol, key: keyOf(j, f) });
  }
  occurrences.sort((a, b) => a.key[0] * b.key[1] - b.key[0] * a.key[1] || a.symbol - b.symbol);
  return occurrences.map(({ symbol }) => symbol);
}
