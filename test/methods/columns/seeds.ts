// Short tables and logs for the fuzzer, which between them have every kind of column.
import type { Random } from "../../format/random.js";
import type { Seed } from "../../fuzz/method-chunks.js";
import { lines } from "../../shapes.js";

const TOWNS = ["Oslo", "Lima", "Pune", "Graz", "Cork", "Nice"];

const two = (value: number) => String(value).padStart(2, "0");

/** Each makes the cell of a row. */
const FIELDS: ((random: Random, row: number) => string | number)[] = [
  (_, row) => 1000 + 3 * row,
  (random) => random.between(-500, 500) / 100,
  (random) => random.pick(TOWNS),
  (_, row) => TOWNS[(row * row) % 5].toUpperCase(),
  (random) => (random.oneIn(10) ? "NA" : random.below(10_000)),
  (random) => Math.fround(random.below(1 << 20) / 977),
  (random) => `0x${random.below(2 ** 32).toString(16)}`,
  (random, row) => `2024-02-${two(1 + (row % 28))}T${two(random.below(24))}:${two(random.below(60))}`,
  (random) => Array.from({ length: 3 }, () => random.pick(TOWNS).slice(random.below(3))).join(" "),
];

const ROWS: ((cells: (string | number)[]) => string)[] = [
  (cells) => cells.join(","),
  (cells) => cells.join("\t"),
  (cells) => JSON.stringify(Object.fromEntries(cells.map((cell, i) => [`key${i}`, cell]))),
  (cells) => `<row ${cells.map((cell, i) => `key${i}="${cell}"`).join(" ")}/>`,
  (cells) => `INFO ${cells.map((cell, i) => `${TOWNS[i]} is ${cell}`).join("; ")}`,
];

export function table(size: number, random: Random) {
  const fields = Array.from({ length: random.between(3, 6) }, () => random.pick(FIELDS));
  const rowOf = random.pick(ROWS);
  return lines(size, (row) => `${rowOf(fields.map((field) => field(random, row)))}\n`);
}

/** In less text, the graph may be longer than the chunk. */
export const seed: Seed = (random) => {
  const codec = random.pick(["tans", "rans", "rans-standard"] as const);
  const original = table(random.between(3000, random.oneIn(10) ? 20_000 : 5000), random);
  return { original, options: { model: "columns", level: random.between(3, 9), codec } };
};
