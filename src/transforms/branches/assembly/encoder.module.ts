// Choosing a branch filter. A filter makes branch targets absolute, so that calls of one function look alike. In a
// sample, this counts the targets that repeat an earlier one with each filter, less those that do without it.

import { MULTIPLIER, slotOf } from "../../../base/assembly/strings";
import { ARM64, FILTERS, NO_FILTER, X86_CALLS, X86_OPERANDS } from "../format";
import { signExtended, X86_CALL, x86Sites, x86Target } from "./branches";

/** The sample. A larger one notices smaller stretches of code, and takes longer. */
const WINDOWS = 32;
const WINDOW = 1024;
/** A filter must gain this many repeats in the sample. Fewer can come about by chance in data that is not code. */
const LEAST_GAINED = 4;
const TARGET_LOG = 9;
// Where each table starts in `tables`.
const RELATIVE_TARGETS = 0;
const ABSOLUTE_TARGETS = RELATIVE_TARGETS + (4 << TARGET_LOG);
/** An i32 for each filter. That of X86_OPERANDS leaves out the calls. */
const GAINS = ABSOLUTE_TARGETS + (4 << TARGET_LOG);

let tables = 0;

export function tableBytes(): i32 {
  return GAINS + 4 * FILTERS;
}

/** Enters a target in a table, and returns whether it was there. */
function recurs(table: i32, target: i32): i32 {
  const slot = tables + table + slotOf(<u64>target * MULTIPLIER, 64 - TARGET_LOG);
  const known = load<i32>(slot) === target;
  store<i32>(slot, target);
  return <i32>known;
}

function gainOf(filter: i32): i32 {
  return load<i32>(tables + (filter << 2), GAINS);
}

function count(filter: i32, target: i32, position: i32): void {
  const gain = recurs(ABSOLUTE_TARGETS, target + position) - recurs(RELATIVE_TARGETS, target);
  store<i32>(tables + (filter << 2), gainOf(filter) + gain, GAINS);
}

function countX86(start: i32, site: i32): void {
  const field = x86Target(site);
  const target = load<i32>(field);
  if (target === signExtended(target))
    count(load<u8>(site) === X86_CALL ? X86_CALLS : X86_OPERANDS, target, field - start);
}

/** A bit for each of the 16 bytes at `at` where a BL may start. */
function arm64Sites(at: i32): u32 {
  const tops = v128.load(at, 3);
  return i8x16.bitmask(v128.or(i8x16.eq(tops, i8x16.splat(<i8>0x94)), i8x16.eq(tops, i8x16.splat(<i8>0x97))));
}

export function chooseFilter(start: i32, size: i32, scratch: i32): i32 {
  tables = scratch;
  memory.fill(tables, 0, tableBytes());
  // What is read for the last 16 sites lies within the input.
  const last = start + size - 16 - 5;
  for (let window = start; window <= last; window += max(WINDOW, size / WINDOWS)) {
    for (let at = window; at <= min(window + WINDOW - 16, last); at += 16) {
      for (let sites = inline.always(x86Sites(at, true)); sites !== 0; sites &= sites - 1)
        countX86(start, at + ctz(sites));
      for (let sites = inline.always(arm64Sites(at)); sites !== 0; sites &= sites - 1) {
        const position = at + ctz(sites) - start;
        count(ARM64 + (position & 3), load<i32>(start + position) << 8, (position >> 2) << 8);
      }
    }
  }
  const hasOperands = gainOf(X86_OPERANDS) >= LEAST_GAINED / 2;
  let best = hasOperands ? X86_OPERANDS : X86_CALLS;
  let most = gainOf(X86_CALLS) + (hasOperands ? gainOf(X86_OPERANDS) : 0);
  for (let filter = ARM64; filter < FILTERS; filter++) {
    if (gainOf(filter) <= most) continue;
    best = filter;
    most = gainOf(filter);
  }
  return most >= LEAST_GAINED ? best : NO_FILTER;
}
