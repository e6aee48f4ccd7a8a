import type { Seed } from "../../fuzz/method-chunks.js";
import { join, noise } from "../../inputs.js";
import { bytesOf, maskedGrid } from "../../shapes.js";

export const seed: Seed = (random) => {
  const fill = random.pick([Number.NaN, -9999, 1e20]);
  const grid = maskedGrid(random.between(120, 140), random.between(60, 70), fill, random.between(1, 99));
  const original = join(noise(random.below(9)), bytesOf(grid), noise(random.below(4)));
  return { original, options: { level: random.between(3, 7) } };
};
