// docs/format/history.md, "Tables".

import { div, sum } from "../reader.js";

export const SLOTS = 2 ** 15;
export const CONTEXTS = 256;
export const LEARNED_STEPS = 8192;

/** The index of table (family, context), as in a dictionary. */
export const indexOf = (family: number, context: number) => CONTEXTS * family + context;
export const familyOf = (index: number) => div(index, CONTEXTS);

export interface Step {
  index: number;
  symbol: number;
}

/** Never changed, so that histories can share one. */
interface Table {
  count: readonly number[];
  fresh: number;
  c: readonly number[];
}

function tokenCount(s: number) {
  if (s >= 256) return 64;
  if ((s >= 32 && s <= 58) || (s >= 97 && s <= 126)) return 32;
  if (s >= 59 && s <= 96) return 12;
  return s === 9 || s === 10 ? 16 : 1;
}

const counts = (m: number, countOf: (s: number) => number) => Array.from({ length: m }, (_, s) => countOf(s));

const PREDEFINED = [
  counts(262, tokenCount),
  counts(262, tokenCount),
  counts(112, (s) => 1 + div(256, s + 4)),
  counts(112, (s) => (s < 64 ? 1 : 8)),
  counts(256, () => 1),
].map((count) => built(count));

export const FAMILIES = PREDEFINED.length;
export const symbolsOf = (index: number) => PREDEFINED[familyOf(index)].count.length;

function built(given: readonly number[], parent?: Table): Table {
  const m = given.length;
  const total = sum(given);
  const trust = parent ? 4 + 6 * given.reduce((kinds, each) => kinds + Math.sign(each), 0) : 0;
  const c = [0];
  for (let s = 1, below = 0; s <= m; s++) {
    below += given[s - 1];
    const share = SLOTS * below + (parent ? trust * parent.c[s] : 0);
    // The product is below 2^48, so rounding the quotient cannot reach the next whole number.
    c.push(s + Math.floor((share * (SLOTS - m)) / ((total + trust) * SLOTS)));
  }
  let count = given;
  while (sum(count) > 8192) count = count.map((each) => div(each, 2));
  return { count, fresh: 0, c };
}

export class Tables {
  constructor(private readonly existing = new Map<number, Table>()) {}

  copy() {
    return new Tables(new Map(this.existing));
  }

  private root(family: number) {
    return this.existing.get(indexOf(family, 0)) ?? PREDEFINED[family];
  }

  /** The starts that a step in this table uses. */
  starts(index: number) {
    return (this.existing.get(index) ?? this.root(familyOf(index))).c;
  }

  build(index: number, count: readonly number[]) {
    const family = familyOf(index);
    this.existing.set(index, built(count, index % CONTEXTS === 0 ? PREDEFINED[family] : this.root(family)));
  }

  learn(steps: Step[], met: Set<string>) {
    if (steps.length > LEARNED_STEPS) met.add("message with steps that teach nothing");
    const changed = new Map<number, Table & { count: number[] }>();
    for (const { index: named, symbol } of steps.slice(0, LEARNED_STEPS)) {
      for (const index of [named, indexOf(familyOf(named), 0)]) {
        if (!changed.has(index)) {
          const table = this.existing.get(index) ?? {
            count: new Array(symbolsOf(index)).fill(0),
            fresh: 0,
            c: [],
          };
          changed.set(index, { ...table, count: [...table.count] });
        }
        changed.get(index).count[symbol] += 4;
        changed.get(index).fresh += 4;
      }
    }
    // In this order, each table (family, 0) comes before the others of its family.
    for (const [index, table] of [...changed].sort(([a], [b]) => a - b)) {
      const total = sum(table.count);
      const isDue = 16 * table.fresh > total;
      met.add(`message table ${isDue ? (total > 8192 ? "halved" : "built") : "left as it was"}`);
      if (isDue) this.build(index, table.count);
      else this.existing.set(index, table);
    }
  }
}
