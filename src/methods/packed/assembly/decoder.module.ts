import { METHOD_TABLES } from "../../../base/zones";

/** What each packed byte expands to, as u64. */
const EXPANSIONS = METHOD_TABLES;

/** Expands `count` packed bytes. All 2^width entries of the alphabet must be set. Runs 7 bytes over the target. */
export function unpack(source: i32, target: i32, count: i32, alphabet: i32, width: i32): void {
  const perByte = 8 / width;
  for (let packed = 0; packed < 256; packed++) {
    for (let i = 0; i < perByte; i++) {
      const index = (packed >> (i * width)) & ((1 << width) - 1);
      store<u8>((packed << 3) + i, load<u8>(alphabet + index), EXPANSIONS);
    }
  }
  for (let i = 0, at = target; i < count; i++, at += perByte) {
    store<u64>(at, load<u64>((<i32>load<u8>(source + i)) << 3, EXPANSIONS));
  }
}
