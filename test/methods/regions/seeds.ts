import type { Seed } from "../../fuzz/method-chunks.js";
import { join, walk } from "../../inputs.js";
import { prose } from "../../shapes.js";

/** The encoder splits only long inputs. The text repeats, so that the body is short. */
export const seed: Seed = (random) => {
  const text = () => Buffer.alloc(random.between(12_000, 16_000), prose(500, random.between(1, 99)));
  const numbers = walk(random.between(2000, 4000), 1, random.pick([4, 8]), random.between(1, 99));
  return { original: join(text(), numbers, text()), options: { level: random.between(3, 7) } };
};
