// Whether the branch filter would pay.

import { MULTIPLIER, slotOf } from "../../../kernels/assembly/strings";
import { nextCall, signExtended } from "./branches";
import { HASHES } from "./tables";

const CALL_WINDOWS = 32;
const CALL_WINDOW = 1024;
const TARGET_LOG = 9;
const RELATIVE_TARGETS = HASHES;
const ABSOLUTE_TARGETS = HASHES + (4 << TARGET_LOG);

/** Enters a target in a table, and returns whether it was there. */
function recurs(table: i32, target: i32): i32 {
  const slot = table + slotOf(<u64>target * MULTIPLIER, 64 - TARGET_LOG);
  const known = load<i32>(slot) === target;
  store<i32>(slot, target);
  return <i32>known;
}

/** In a sample of what look like x86 calls, how many more targets recur once they are made absolute. */
export function branchesGained(start: i32, size: i32): i32 {
  memory.fill(RELATIVE_TARGETS, 0, 8 << TARGET_LOG);
  const period = max(CALL_WINDOW, size / CALL_WINDOWS);
  let gained = 0;
  for (let window = start; window < start + size; window += period) {
    const stop = min(window + CALL_WINDOW, start + size - 4);
    for (let at = nextCall(window, stop); at < stop; at = nextCall(at + 1, stop)) {
      const target = load<i32>(at, 1);
      if (target !== signExtended(target)) continue;
      gained += recurs(ABSOLUTE_TARGETS, target + at - start) - recurs(RELATIVE_TARGETS, target);
    }
  }
  return gained;
}
