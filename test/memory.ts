// Fixed places for tests that call kernels directly. They lie among the methods' tables, which such tests do not use.
import { heap, withMemory } from "../src/base/memory.js";
import { MAX_CHUNK, METHOD_TABLES } from "../src/base/zones.js";

const place = (index: number) => METHOD_TABLES + (2 * index + 1) * MAX_CHUNK;
export const [SOURCE, TARGET, COUNTS, FREQUENCIES, MAP] = [0, 1, 2, 3, 4].map(place);

withMemory(MAX_CHUNK, () => {});

/** Overwrites all that an earlier chunk of up to `bytes` in all may have left on the stack and in the tables. */
export function soilMemory(byte: number, bytes = 1 << 23) {
  heap.fill(byte, METHOD_TABLES, METHOD_TABLES + bytes).fill(byte, heap.length - 2 * MAX_CHUNK - bytes);
}

export const LENGTHS = [1, 2, 15, 16, 17, 47, 300];

/** The output of a kernel that reads one place and writes another. */
export function run(input, outputLength, kernel) {
  heap.fill(0xa5, SOURCE, SOURCE + input.length + 64).set(input, SOURCE);
  heap.fill(0x5a, TARGET - 16, TARGET + outputLength + 64);
  kernel(SOURCE, TARGET);
  return heap.slice(TARGET, TARGET + outputLength);
}
