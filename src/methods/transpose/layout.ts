/** Whole records start `offset` bytes in. `word` is the size of the numbers to difference, or 0 for none. */
export interface Records {
  stride: number;
  offset: number;
  word: number;
}

export const MAX_PLANES = 16;
export const MAX_WORD = 8;

/** The number of whole records in a chunk, which is the length of each of its planes. */
export function planeLength({ stride, offset }: Records, size: number): number {
  return Math.floor((size - offset) / stride);
}
