// Elements have up to 8 bytes, and are compared as the low bytes of a 64-bit word.

function lowBytes(width: i32): u64 {
  return u64.MAX_VALUE >> (64 - 8 * width);
}

/** Marks the elements that equal the one at `fill`, and copies all to `values` with the last other one in their place. */
export function separate(elements: i32, count: i32, width: i32, fill: i32, mask: i32, values: i32): void {
  const kept = lowBytes(width);
  const word = load<u64>(fill) & kept;
  let last: u64 = 0;
  for (let i = 0; i < count; i++) {
    const element = load<u64>(elements + i * width) & kept;
    last = select(last, element, element === word);
    store<u8>(mask + i, <i32>(element === word));
    store<u64>(values + i * width, last);
  }
}

/** Copies the values, with the element at `fill` where the mask is not 0. It runs up to 7 bytes over. */
export function combine(elements: i32, count: i32, width: i32, fill: i32, mask: i32, values: i32): void {
  const word = load<u64>(fill);
  for (let i = 0; i < count; i++)
    store<u64>(elements + i * width, select(word, load<u64>(values + i * width), load<u8>(mask + i) !== 0));
}
