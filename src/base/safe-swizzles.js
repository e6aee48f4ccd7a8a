// Part of the build. Works round a fault in V8, so that kernels may use `i8x16.swizzle` freely.
//
// On x86 without AVX, V8's baseline compiler (Liftoff) turns `swizzle(table, indices)` into "copy the table to the
// result's register, then shuffle that by the indices". It takes the result's register from the first operand that is no
// longer needed. If the table is still needed and the indices are not, the copy overwrites the indices before they are
// read, and the kernel silently gives wrong bytes. Node 20 and 22 have this fault.
//
// The cure is to make the table a fresh copy, whose register is always free. The copy is a shuffle that leaves every
// byte in place, which V8's optimising compiler drops, so hot code pays nothing. It is added after Binaryen has
// optimised the module, because Binaryen might otherwise remove the copy, or share it between two swizzles.

const SWIZZLE = "(i8x16.swizzle";
const COPY = "(i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15";
const UNUSED_OPERAND = "(v128.const i32x4 0 0 0 0)";

/** The index just past the parenthesised expression that `text` starts with. */
function endOfFirstExpression(text) {
  let depth = 0;
  for (const { 0: parenthesis, index } of text.matchAll(/[()]/g)) {
    depth += parenthesis === "(" ? 1 : -1;
    if (depth === 0) return index + 1;
  }
  throw new Error("a swizzle has no first operand");
}

/** Takes a module in WebAssembly's folded text format, and wraps the first operand of every swizzle in a copy. */
export function makeSwizzlesSafe(text) {
  const start = text.indexOf(SWIZZLE);
  if (start < 0) return text;
  const operands = start + SWIZZLE.length;
  // The operands may hold swizzles of their own.
  const rest = makeSwizzlesSafe(text.slice(operands));
  const tableEnd = endOfFirstExpression(rest);
  const copy = `${COPY} ${rest.slice(0, tableEnd)} ${UNUSED_OPERAND})`;
  return `${text.slice(0, operands)} ${copy}${rest.slice(tableEnd)}`;
}
