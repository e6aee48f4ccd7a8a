import { join, walk } from "../../inputs.js";
import { prose } from "../../shapes.js";

export function seed(random) {
  const members = Array.from({ length: random.between(2, 4) }, (_, i) =>
    i % 2
      ? prose(random.between(700, 2000), 1)
      : walk(random.between(4500, 6000), 1, 2, random.below(99) + 1),
  );
  return { original: join(...members, prose(7500, 2)), options: { level: random.pick([3, 5]) } };
}
