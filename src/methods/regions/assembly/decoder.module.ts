// Following a list of regions. Every entry is checked here. The caller has checked that the parts fit the output.
import { copyRegion } from "./copy";

/** For each of the 256 parts that an entry can name: its next byte, and its end. A missing part's end is below its start. */
const PART_BYTES = 8;
const PART_END = 4;
/** Four bytes of a varint hold any length that a part can have. */
const LENGTH_BITS = 28;

let output = 0;

export function beginOutput(address: i32): void {
  output = address;
}

/** Appends the regions whose entries start from `from` and before `to`. Returns the first entry that is left, or invalid. */
export function appendRegions(from: i32, to: i32, listEnd: i32, parts: i32): i32 {
  let at = output;
  let entry = from;
  while (entry < to) {
    let next = entry + 2;
    let byte = <i32>load<u8>(entry, 1);
    let length = byte & 127;
    if (byte > 127) {
      for (let shift = 7; byte > 127 && shift < LENGTH_BITS; shift += 7) {
        byte = load<u8>(next++);
        length |= (byte & 127) << shift;
      }
      if (byte > 127 || byte === 0) break;
    }
    const part = parts + PART_BYTES * <i32>load<u8>(entry);
    const source = load<i32>(part);
    if (next > listEnd || source + length > load<i32>(part, PART_END)) break;
    inline.always(copyRegion(at, source, length));
    store<i32>(part, source + length);
    at += length;
    entry = next;
  }
  output = at;
  return entry;
}
