// The fast parses, which keep one candidate for each hash and take the first match that pays.
// Each position costs a fixed number of comparisons, and a long comparison is a long match, which is then skipped.
import {
  entryOf,
  HASHED_BYTES,
  MULTIPLIER,
  matchLength,
  reaches,
  slotOf,
} from "../../../kernels/assembly/strings";
import {
  emit,
  end,
  latest,
  lengthBefore,
  longShift,
  previous,
  resumes,
  saving,
  shortMultiplier,
  shortShift,
  start,
  stride,
} from "./sequences";
import { HASHES, LONG_HASHES } from "./tables";

const SHORTEST_TAKEN = 3;

/** Enters the string at `at` in a table, and returns what may be the distance to its last occurrence. */
function exchange(table: i32, hash: u64, shift: u64, position: i32): i32 {
  const slot = inline.always(slotOf(hash, shift));
  const entry = inline.always(entryOf(hash, position));
  const distance = entry - load<i32>(table + slot);
  store<i32>(table + slot, entry);
  return distance;
}

function exchangeShort(at: i32, position: i32): i32 {
  return inline.always(exchange(HASHES, load<u64>(at) * shortMultiplier, shortShift, position));
}

function exchangeLong(at: i32, position: i32): i32 {
  return inline.always(exchange(LONG_HASHES, load<u64>(at) * MULTIPLIER, longShift, position));
}

function repeatsFour(at: i32, distance: i32): bool {
  return load<u32>(at) === load<u32>(at - distance);
}

function parse(from: i32, to: i32, twoTables: bool, looksAhead: bool): i32 {
  const first = start;
  const last = end - HASHED_BYTES - 2;
  const stop = min(to, last);
  let at = from;
  if (at >= stop) return to;
  do {
    const position = at - first;
    let distance = inline.always(exchangeShort(at, position));
    const far = twoTables ? inline.always(exchangeLong(at, position)) : 0;
    const searched = at;
    let length = 0;
    if (inline.always(repeatsFour(at + 1, latest))) {
      distance = latest;
      length = inline.always(matchLength(++at, distance, end));
    } else {
      const isLong = twoTables && inline.always(reaches(far, position));
      if (isLong) {
        distance = far;
      } else if (!inline.always(reaches(distance, position))) {
        at += inline.always(stride(at, twoTables ? 8 : 6));
        continue;
      }
      length = inline.always(matchLength(at, distance, end));
      if (twoTables && (looksAhead || !isLong)) {
        const next = inline.always(exchangeLong(at + 1, position + 1));
        if (next !== distance && inline.always(reaches(next, position + 1))) {
          const nextLength = inline.always(matchLength(at + 1, next, end));
          if (inline.always(saving(nextLength, next)) > inline.always(saving(length, distance))) {
            at++;
            length = nextLength;
            distance = next;
          }
        }
      }
      const before = inline.always(lengthBefore(at, distance));
      at -= before;
      length += before;
      const pays = inline.always(saving(length, distance)) > 0;
      if (length < SHORTEST_TAKEN || !(pays || inline.always(resumes(at + length, distance)))) {
        at = searched + inline.always(stride(searched, 8));
        continue;
      }
    }
    inline.always(emit(at, length, distance));
    at += length;
    if (at >= last) return end;

    // Of the positions skipped, those at either end are the likeliest to start a later match.
    inline.always(exchangeShort(searched + 2, searched + 2 - first));
    inline.always(exchangeShort(at - 1, at - 1 - first));
    if (twoTables) {
      inline.always(exchangeLong(searched + 2, searched + 2 - first));
      inline.always(exchangeLong(at - 2, at - 2 - first));
    }
    if (inline.always(repeatsFour(at, previous))) {
      length = inline.always(matchLength(at, previous, end));
      inline.always(emit(at, length, previous));
      at += length;
    }
  } while (at < stop);
  return max(at, to);
}

// Each parses from `from` until it reaches `to`, and returns where to go on.

export function parseWithOneTable(from: i32, to: i32): i32 {
  return inline.always(parse(from, to, false, false));
}

export function parseWithTwoTables(from: i32, to: i32): i32 {
  return inline.always(parse(from, to, true, false));
}

/** Also passes over a long match for a better one at the next position. */
export function parseLookingAhead(from: i32, to: i32): i32 {
  return inline.always(parse(from, to, true, true));
}
