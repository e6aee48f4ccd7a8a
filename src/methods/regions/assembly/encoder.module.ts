// Joining the values of records into runs, and dealing those out to parts. Both take the values a slice at a time.
// A value or a run is 32 bits: its field in the low half, and its length in the high half.
import { CONTINUES_SHIFT, LENGTH_CLASSES, LONG_RUN, STARTS_FIXED_RUN } from "../groups";
import { copyRegion } from "./copy";

const LONGEST_RUN = 0xffff;

/** The offset of a run's entry in a table of 32-bit numbers, by field and class of length. */
function groupOf(run: u32): i32 {
  return 4 * (LENGTH_CLASSES * (run & 0xffff) + min<u32>(run >>> 16, LONG_RUN));
}

/**
 * Joins the values from `from` to `to` as the bytes at `rules` allow, and adds the length of each run to its group in
 * `groups`. Fields rise within a run, so it never goes on into the next record. Writes the runs from `runs`, which is
 * not past `from`, and returns their end.
 */
export function joinValues(from: i32, to: i32, runs: i32, rules: i32, groups: i32): i32 {
  let next = runs;
  for (let at = from; at < to; ) {
    let run = load<u32>(at);
    let field = run & 0xffff;
    const starts = <i32>load<u8>(rules + field) & ((1 << CONTINUES_SHIFT) - 1);
    const longest = <u32>(starts === STARTS_FIXED_RUN ? LONG_RUN - 1 : LONGEST_RUN);
    for (at += 4; at < to; at += 4) {
      const nextField = <u32>load<u16>(at);
      const length = <u32>load<u16>(at, 2);
      const continues = <i32>load<u8>(rules + nextField) >> CONTINUES_SHIFT;
      if ((starts & continues) === 0 || nextField <= field || (run >>> 16) + length > longest) break;
      run += length << 16;
      field = nextField;
    }
    const group = groups + inline.always(groupOf(run));
    store<i32>(group, load<i32>(group) + (run >>> 16));
    store<u32>(next, run);
    next += 4;
  }
  return next;
}

let input = 0;

export function beginDealing(inputStart: i32): void {
  input = inputStart;
}

/**
 * Copies each run to the part that `groups` names for it, at the address that `cursors` holds for that part. Neighbours
 * that go to one part share an entry. Entries are written from `list`, at most 4 bytes for a run. Returns their end.
 */
export function dealRuns(from: i32, to: i32, list: i32, groups: i32, cursors: i32): i32 {
  let source = input;
  let entry = list;
  for (let at = from; at < to; ) {
    const part = load<i32>(groups + inline.always(groupOf(load<u32>(at))));
    let length = 0;
    do {
      length += <i32>load<u16>(at, 2);
      at += 4;
    } while (at < to && load<i32>(groups + inline.always(groupOf(load<u32>(at)))) === part);
    const cursor = load<i32>(cursors + 4 * part);
    inline.always(copyRegion(cursor, source, length));
    store<i32>(cursors + 4 * part, cursor + length);
    source += length;
    store<u8>(entry++, part);
    for (; length > 127; length >>= 7) store<u8>(entry++, length | 128);
    store<u8>(entry++, length);
  }
  input = source;
  return entry;
}
