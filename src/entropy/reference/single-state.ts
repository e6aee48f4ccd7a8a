// The paper's layout: the whole message is one integer w, whose highest bits are the state (Section 3.1).
import { AnsError, corrupt } from "../../base/errors.js";
import { checkArray, checkEncoded } from "./arguments.js";
import { bitLength, type Field, packFields, readField } from "./bits.js";
import { type Coder, makeStep } from "./coder.js";
import { checkSymbol } from "./table.js";

/** Pushes the symbols onto w_0 in the order given. Returns w_n, big-endian, with no leading zero byte. */
export function encode(symbols: ArrayLike<number>, frequencies: ArrayLike<number>, coder: Coder): Uint8Array {
  checkArray("symbols", symbols);
  const step = makeStep(frequencies, coder);
  const fields: Field[] = [];
  let state = step.initialState;
  for (let position = 0; position < symbols.length; position++) {
    checkSymbol(step.table, symbols[position], position);
    const pushed = step.push(state, symbols[position]);
    fields.push(pushed);
    state = pushed.state;
  }
  fields.push({ bits: state, width: bitLength(state) });
  return packFields(fields).reverse();
}

/** Pops `count` symbols from w_n, which must leave exactly w_0. Returns them in the order they were pushed. */
export function decode(
  bytes: Uint8Array,
  frequencies: ArrayLike<number>,
  count: number,
  coder: Coder,
): Uint32Array {
  checkEncoded(bytes, count);
  const step = makeStep(frequencies, coder);
  if (bytes[0] === 0) throw corrupt("w starts with a zero byte");
  const w = Uint8Array.from(bytes).reverse();
  let unread = w.length === 0 ? 0 : 8 * (w.length - 1) + bitLength(bytes[0]);
  const readBits = (width: number): number => {
    if (width > unread) throw new AnsError("TRUNCATED", `w is too short to hold ${count} symbols`);
    unread -= width;
    return readField(w, unread, width);
  };

  // The state is as long as w_0, or longer by as much as leaves whole words below it.
  const leastWidth = bitLength(step.initialState);
  let state = readBits(leastWidth + (Math.max(0, unread - leastWidth) % step.wordBits));
  const symbols = new Uint32Array(count);
  for (let position = count - 1; position >= 0; position--) {
    ({ state, symbol: symbols[position] } = step.pop(state, readBits));
  }
  if (unread > 0 || state !== step.initialState) throw corrupt(`popping ${count} symbols does not leave w_0`);
  return symbols;
}
