/** Above this, a call of `memory.copy` is quicker than a loop. */
const LONGEST_LOOPED = 128;

/** It may read and write up to 16 bytes too many. */
export function copyRegion(to: i32, from: i32, length: i32): void {
  v128.store(to, v128.load(from));
  if (length > LONGEST_LOOPED) memory.copy(to, from, length);
  else for (let done = 16; done < length; done += 16) v128.store(to + done, v128.load(from + done));
}
