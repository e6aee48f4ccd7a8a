// Lists of cells as strings. These may read past the end of a cell, but ignore what is there.

import { CELL } from "../../../../analysis/text/addresses";
import { find, fingerprint, hashOf, isSame } from "../../../../analysis/text/assembly/strings";
import { MULTIPLIER } from "../../../../base/assembly/strings";
import { ESCAPE, ESCAPE_FLIP, TERMINATOR } from "../../format";

/** A search that takes longer counts the string as new, which keeps the time linear whatever the hashes. */
const LONGEST_SEARCH = 24;

/**
 * Numbers the distinct cells in order of first occurrence, and lists the first of each. Cells with unequal `tags` are
 * distinct, if that is not 0. Returns how many there are, or -1 past `most`. `table` is 2^log i32, all 0, and `prints`
 * has room for `most` u64.
 */
export function intern(
  cells: i32,
  tags: i32,
  count: i32,
  ids: i32,
  firsts: i32,
  most: i32,
  table: i32,
  log: i32,
  prints: i32,
): i32 {
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const start = load<i32>(cells + CELL * i);
    const length = load<i32>(cells + CELL * i, 4);
    const tag = tags === 0 ? 0 : load<i32>(tags + 4 * i);
    const print = inline.always(fingerprint(start, length));
    const home = <i32>(((print + ((<u64>tag) << 20)) * MULTIPLIER) >> (64 - log));
    let id = 0;
    for (let probe = 0; ; probe++) {
      const slot = table + 4 * ((home + probe) & ((1 << log) - 1));
      id = load<i32>(slot) - 1;
      if (id < 0 || probe === LONGEST_SEARCH) {
        if (distinct === most) return -1;
        id = distinct++;
        store<i32>(slot, distinct);
        store<i32>(firsts + 4 * id, i);
        store<u64>(prints + 8 * id, print);
        break;
      }
      if (load<u64>(prints + 8 * id) !== print) continue;
      if (tags !== 0 && load<i32>(tags + 4 * load<i32>(firsts + 4 * id)) !== tag) continue;
      if (length < 8) break;
      const known = cells + CELL * load<i32>(firsts + 4 * id);
      if (load<i32>(known, 4) === length && inline.always(isSame(start, load<i32>(known), length))) break;
    }
    store<i32>(ids + 4 * i, id);
  }
  return distinct;
}

export function totalLength(cells: i32, count: i32): i32 {
  let total = 0;
  for (let i = 0; i < count; i++) total += load<i32>(cells + CELL * i, 4);
  return total;
}

/** Writes the cells as the strings of a tape, which takes at most twice their length and one more each. Returns its end. */
export function writeStrings(cells: i32, count: i32, tape: i32): i32 {
  let to = tape;
  for (let i = 0; i < count; i++) {
    let at = load<i32>(cells + CELL * i);
    const end = at + load<i32>(cells + CELL * i, 4);
    while (true) {
      const stop = inline.always(find(at, end, TERMINATOR, ESCAPE));
      for (let done = 0; done < stop - at; done += 16) v128.store(to + done, v128.load(at + done));
      to += stop - at;
      if (stop === end) break;
      store<u8>(to++, ESCAPE);
      store<u8>(to++, load<u8>(stop) ^ ESCAPE_FLIP);
      at = stop + 1;
    }
    store<u8>(to++, TERMINATOR);
  }
  return to;
}

/** Merges two lists of cells in the order of their addresses. */
export function mergeCells(ones: i32, oneCount: i32, others: i32, otherCount: i32, merged: i32): void {
  const onesEnd = ones + CELL * oneCount;
  const othersEnd = others + CELL * otherCount;
  for (let one = ones, other = others, to = merged; one < onesEnd || other < othersEnd; to += CELL) {
    const takesOne = other === othersEnd || (one < onesEnd && load<i32>(one) < load<i32>(other));
    store<i64>(to, load<i64>(takesOne ? one : other));
    if (takesOne) one += CELL;
    else other += CELL;
  }
}

/** How many distinct strings a short list of cells has. `hashes` has room for an i32 each. */
export function countDistinct(cells: i32, count: i32, hashes: i32): i32 {
  let distinct = 0;
  for (let i = 0; i < count; i++) {
    const hash = hashOf(load<i32>(cells + CELL * i), load<i32>(cells + CELL * i, 4));
    store<u32>(hashes + 4 * distinct, hash);
    let known = 0;
    while (load<u32>(hashes + 4 * known) !== hash) known++;
    distinct += <i32>(known === distinct);
  }
  return distinct;
}

/** How many bytes of one string, taken four at a time, occur in another. */
export function sharedBytes(one: i32, length: i32, other: i32, otherLength: i32): i32 {
  let shared = 0;
  for (let at = one; at + 4 <= one + length; at += 4) {
    let place = other;
    while (place + 4 <= other + otherLength && load<u32>(place) !== load<u32>(at)) place++;
    if (place + 4 <= other + otherLength) shared += 4;
  }
  return shared;
}

/** Lists the `count` cells whose numbers `indices` gives. */
export function pickCells(cells: i32, indices: i32, count: i32, list: i32): void {
  for (let i = 0; i < count; i++)
    store<i64>(list + CELL * i, load<i64>(cells + CELL * load<i32>(indices + 4 * i)));
}
