// docs/format/mixing.md, "The engine".

import { div } from "../reader.js";
import { clamp, saturate, scatter, shifted, squash, stretch, times } from "./arithmetic.js";
import type { Steps } from "./steps.js";
import type { Tree } from "./trees.js";

const LANES = [0, 1, 2, 3, 4, 5, 6, 7];
const RATES = [171, 102, 73, 57, 47, 39, 34, 30, 23, 18, 14, 11, 8, 6, 5, 4];

const entryAt = (map: number, lane: number, count: number, q: number) =>
  ((map * 8 + lane) * 16 + count) * 64 + q + 32;
const rowAt = (set: number, row: number) => (set * 512 + row) * 16;

const FIRST_MAPS = new Int32Array(4 * 8 * 16 * 64).map((_, at) =>
  div(at, 64) % 16 === 0 ? 0 : 1024 * ((at % 64) - 32) + 512,
);

export class Engine {
  /** The model sets one for each lane. */
  contexts: number[] = [];

  private readonly rate: number;
  private readonly countAfterMiss: number;
  private readonly checks: Uint16Array;
  /** Counter c of slot s is at 16 × s + c in these two. */
  private readonly ps: Int16Array;
  private readonly counts: Uint8Array;
  private readonly maps = FIRST_MAPS.slice();
  private readonly weights = new Int32Array(rowAt(4, 0)).fill(1800, 0, rowAt(1, 0));
  private boost: number;
  private slots: number[] = [];

  constructor(
    length: number,
    learning: number,
    private readonly steps: Steps,
  ) {
    const slots = 2 * Math.min(8 * length, div(length, 2) + 2 ** 16, 2 ** 20);
    this.checks = new Uint16Array(slots);
    this.ps = new Int16Array(16 * slots);
    this.counts = new Uint8Array(16 * slots);
    this.rate = learning % 16;
    this.countAfterMiss = div(learning, 16);
    this.boost = 3 * this.rate * 2 ** 19;
  }

  find(salt: number) {
    const { checks, ps, counts } = this;
    const choices = LANES.map((lane) => {
      const mixed = scatter(this.contexts[lane] + lane * 0x3d4d51cb + times(salt, 0x2545f491));
      const h = times(mixed ^ (mixed >>> 15), 0x85ebca6b);
      const a = shifted(h * checks.length, 32);
      const b = a ^ 1;
      const check = h & 0xffff;
      if (checks[a] === check) return { slot: a, check, isNew: false };
      if (checks[b] === check) return { slot: b, check, isNew: false };
      return { slot: counts[16 * b + 1] < counts[16 * a + 1] ? b : a, check, isNew: true };
    });
    for (const { slot, check, isNew } of choices) {
      if (!isNew) continue;
      ps.fill(0, 16 * slot, 16 * slot + 16);
      counts.fill(0, 16 * slot, 16 * slot + 16);
      checks[slot] = check;
    }
    this.slots = choices.map(({ slot }) => slot);
  }

  decide(node: number, map: number, first: number, second: number, third: number) {
    const { ps, counts, maps, weights } = this;
    const inputs = new Array(16);
    let fourth = map === 3 ? 256 : 0;
    const lanes = LANES.map((lane) => {
      const counter = 16 * this.slots[lane] + node;
      const p = ps[counter];
      const count = counts[counter];
      const entry = entryAt(lane % 2 === 0 || map === 3 ? map : 0, lane, count, p >> 6);
      inputs[lane] = lane === 0 ? 1024 : p;
      inputs[8 + lane] = stretch(maps[entry]);
      if (count > 2) fourth += 1 << lane;
      return { counter, p, count, entry };
    });
    const rows = [rowAt(0, first), rowAt(1, second), rowAt(2, third), rowAt(3, fourth)];
    let sum = 0;
    for (let j = 0; j < 16; j++) {
      let weight = 0;
      for (const row of rows) weight = saturate(weight + weights[row + j]);
      sum += inputs[j] * weight;
    }
    const ones = squash(clamp(shifted(sum, 15), 4095));
    const y = this.steps.bit(ones);

    for (const { counter, p, count, entry } of lanes) {
      maps[entry] += ((y === 1 ? 16_383 : -16_384) - (maps[entry] >> 1) + 32) >> 6;
      ps[counter] = p + ((((y === 1 ? 2047 : -2048) - p) * RATES[count] + 128) >> 8);
      counts[counter] = Math.min(count + 1, Number(p >= 0) === y ? 15 : this.countAfterMiss);
    }
    const error = 65_536 * y - ones;
    if (Math.abs(error) >= 768) {
      const gain = (error * (this.rate + (this.boost >> 19))) >> 9;
      this.boost -= this.boost >> 16;
      for (const row of rows) {
        for (let j = 0; j < 16; j++)
          weights[row + j] = saturate(weights[row + j] + ((inputs[j] * gain + 16_384) >> 15));
      }
    }
    return y;
  }

  symbol(tree: Tree, likely: number, first: number, third: number) {
    let place = tree;
    let hint = likely;
    for (let node = 16; typeof place !== "number"; ) {
      if (node >= 16) {
        this.find(place.name);
        node = 1;
      }
      const hinted = Number(hint >= 0);
      const side = Number(hint >= place.name);
      const y = this.decide(node, hinted + side, first + hinted, place.name, third);
      if (y !== side) hint = -1;
      node = 2 * node + y;
      place = place.sides[y];
    }
    return place;
  }
}
