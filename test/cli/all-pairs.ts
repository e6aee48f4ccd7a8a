// Pairwise testing: lists of cases in which every two values of different factors occur together.
import fc from "fast-check";

export type Factors = Record<string, readonly unknown[]>;
export type Case<Given extends Factors> = { [Name in keyof Given]: Given[Name][number] };

const POOL_SIZE = 4000;

export function pairsIn(testCase: object): string[] {
  const settings = Object.entries(testCase).map(([name, value]) => `${name}=${value}`);
  return settings.flatMap((first, index) => settings.slice(index + 1).map((second) => `${first} ${second}`));
}

/** From a seeded pool of allowed cases, takes again and again the one that has most pairs not yet covered. */
export function allPairs<Given extends Factors>(
  factors: Given,
  isAllowed: (testCase: Case<Given>) => boolean,
  seed: number,
): Case<Given>[] {
  const choices = Object.entries(factors).map(([name, values]) => [name, fc.constantFrom(...values)]);
  const drawn = fc.sample(fc.record(Object.fromEntries(choices)), {
    seed,
    numRuns: POOL_SIZE,
    unbiased: true,
  });
  const pool = (drawn as Case<Given>[])
    .filter(isAllowed)
    .map((testCase) => ({ testCase, missing: pairsIn(testCase) }));
  const chosen: Case<Given>[] = [];
  for (;;) {
    const best = pool.reduce((best, other) => (other.missing.length > best.missing.length ? other : best));
    if (best.missing.length === 0) return chosen;
    chosen.push(best.testCase);
    const covered = new Set(best.missing);
    for (const entry of pool) entry.missing = entry.missing.filter((pair) => !covered.has(pair));
  }
}

/** Each two values alone, with the first value of every other factor. A third option cannot then hide their fault. */
export function isolatedPairs<Given extends Factors>(factors: Given): Case<Given>[] {
  const entries = Object.entries(factors);
  const plainest = Object.fromEntries(entries.map(([name, values]) => [name, values[0]]));
  const changes = entries.map(([name, values]) => values.slice(1).map((value) => ({ [name]: value })));
  return changes.flatMap((firsts, index) =>
    firsts.flatMap((first) =>
      changes
        .slice(index + 1)
        .flat()
        .map((second) => ({ ...plainest, ...first, ...second }) as Case<Given>),
    ),
  );
}
