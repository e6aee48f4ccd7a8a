// npx tsx test/fuzz/run.ts [COUNT] [SEED] [FIRST] [SOURCE] [COMPARED]

import { randomInt } from "node:crypto";
import { fuzz } from "./fuzzer.js";
import { sourceNamed } from "./sources.js";

const numbers = process.argv.slice(2).toSpliced(3, 1).map(Number);
const method = process.argv[5] ?? "blocks";
if (
  numbers.length > 4 ||
  !numbers.every((number) => Number.isInteger(number) && number >= 0 && number < 2 ** 32)
) {
  console.error(
    "usage: npx tsx test/fuzz/run.ts [COUNT] [SEED] [FIRST] [SOURCE] [COMPARED], with whole numbers below 2^32",
  );
  process.exit(2);
}
const [count = 100_000, seed = randomInt(2 ** 32), first = 0, most] = numbers;

console.log(`seed ${seed}: ${count} mutants from number ${first}`);
const { tally, compared } = fuzz({
  count,
  seed,
  first,
  compared: most,
  method,
  source: await sourceNamed(method),
});
for (const outcome of Object.keys(tally).sort())
  console.log(`${String(tally[outcome]).padStart(9)}  ${outcome}`);
console.log(`No failure. The second decoder saw ${compared} of them, and agreed.`);
