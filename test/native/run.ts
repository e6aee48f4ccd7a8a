// A long run of the comparison in differential.ts.
// Usage: npx tsx test/native/run.ts PROGRAM [MUTANTS] [SEED], where PROGRAM is a build of c/test/cases.c.

import { randomInt } from "node:crypto";
import { disagreements, family, SOURCES } from "./differential.js";

const [program, count = "1000000", seed = String(randomInt(2 ** 32))] = process.argv.slice(2);
if (!program || !/^\d+$/.test(count) || !/^\d{1,10}$/.test(seed)) {
  console.error("usage: npx tsx test/native/run.ts PROGRAM [MUTANTS] [SEED]");
  process.exit(2);
}

const tally: Record<string, number> = {};
let mutants = 0;
let failures = 0;
for (let number = 0; mutants < Number(count); number++) {
  const families = await Promise.all(SOURCES.map((source) => family(source, Number(seed), number)));
  const cases = families.flat();
  for (const line of disagreements([program], cases, tally)) {
    console.log(line);
    failures++;
  }
  mutants += cases.length - families.length;
  if (number % 20 === 19) console.error(`${mutants} mutants so far`);
}
console.log(`seed ${seed}: ${failures} disagreements on ${mutants} mutants and their parents`, tally);
process.exitCode = failures > 0 ? 1 : 0;
