/** A seeded generator. The stored samples are made from its output, so its sequence must never change. */
export class Random {
  private counter: number;

  constructor(...seeds: number[]) {
    this.counter = seeds.reduce((mixed, seed) => scramble(mixed + 1) ^ scramble(seed), 0);
  }

  /** From 0 up to, but not including, `limit`. */
  below(limit: number) {
    this.counter = (this.counter + 0x9e3779b9) >>> 0;
    return Math.floor((scramble(this.counter) / 2 ** 32) * limit);
  }

  between(least: number, most: number) {
    return least + this.below(most - least + 1);
  }

  /** From 0 up to `limit`, favouring small numbers. */
  skewed(limit: number) {
    return this.below(this.below(this.below(limit) + 1) + 1);
  }

  oneIn(count: number) {
    return this.below(count) === 0;
  }

  pick<T>(choices: readonly T[]) {
    return choices[this.below(choices.length)];
  }
}

/** The finaliser of MurmurHash3. */
function scramble(value: number) {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return (x ^ (x >>> 16)) >>> 0;
}
