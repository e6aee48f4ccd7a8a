import { asBytes, type BinaryData } from "../../base/binary-data.js";
import { AnsError, corrupt } from "../../base/errors.js";
import { checkSymbol } from "../reference/table.js";
import { MAX_PRECISION } from "./addresses.js";
import { searchBucket } from "./buckets.js";
import { bucketsOf, type Model, tableOf } from "./model.js";

/** w_0. The paper needs it to be at least 2^r, for every r in use. */
const EMPTY = 2 ** MAX_PRECISION;
/** Six bytes are exact in a double, so a model made for a single step need not be loaded into the kernels. */
const STATE_BYTES = 6;
/** Spare bytes under the lowest, so that a pop may always read a whole word. */
const MARGIN = 4;

/**
 * The stack of Section 3 of Kosolobov, arXiv:2201.02514: one integer w, which `push` grows by a symbol and `pop`
 * shrinks again. Each step may use any model, and each operation undoes the other exactly.
 */
export class Stack {
  /** The state is the highest bytes of w: six whenever any lie below. V8 is quickest with it in halves of 24 bits. */
  #high = 1;
  #low = 0;
  /** The rest of w, lowest first, in `#length` bytes after the margin. */
  #below = new DataView(new ArrayBuffer(MARGIN + 60));
  #length = 0;
  /** Kept apart, because V8 is slow to give the length of a DataView. */
  #capacity = this.#below.byteLength;
  /** Pushes less pops, to say where a symbol was refused. */
  #position = 0;

  /** Restores a stack from `toBytes`. Any four or more bytes that do not start with 0 are a stack. */
  static fromBytes(bytes: BinaryData): Stack {
    const w = asBytes(bytes);
    if (w[0] === 0) throw corrupt("a stack cannot start with a zero byte");
    const state = w.subarray(0, STATE_BYTES).reduce((state, byte) => 256 * state + byte, 0);
    if (state < EMPTY) throw new AnsError("TRUNCATED", `a stack has at least 4 bytes, not ${w.length}`);
    const stack = new Stack();
    stack.#high = (state / 2 ** 24) | 0;
    stack.#low = state & 0xffffff;
    stack.#length = Math.max(0, w.length - STATE_BYTES);
    const below = new Uint8Array(stack.#length + MARGIN);
    below.set(w.subarray(STATE_BYTES));
    stack.#store(below.reverse());
    return stack;
  }

  #state(): number {
    return this.#high * 2 ** 24 + this.#low;
  }

  /** Whether w is w_0: everything that carries information has been popped. */
  get isEmpty(): boolean {
    return this.#state() === EMPTY;
  }

  /** The length of `toBytes()`. */
  get byteLength(): number {
    let length = this.#length;
    for (let rest = this.#state(); rest >= 1; rest /= 256) length++;
    return length;
  }

  push(symbol: number, model: Model): void {
    const table = tableOf(model);
    checkSymbol(table, symbol, this.#position);
    const frequency = table.frequencies[symbol];
    const spare = 24 - table.tableLog;
    let high = this.#high;
    let low = this.#low;
    // Bytes move below until the new state will fit in six.
    for (; high >= frequency << spare; high >>= 8) {
      this.#append(low & 0xff);
      low = ((high & 0xff) << 16) | (low >> 8);
    }
    // Equation (11). The operators drop the quotient's fraction, and its upper bits where they cannot matter.
    const quotient = (high * 2 ** 24 + low) / frequency;
    const remainder = (((high << 24) | low) - Math.imul(quotient, frequency)) | 0;
    this.#high = (quotient * (1 / (1 << spare))) | 0;
    this.#low = ((quotient << table.tableLog) + table.cumulative[symbol] + remainder) & 0xffffff;
    this.#position++;
  }

  /** Returns the last symbol pushed, given the model it was pushed with. On an error the stack is unchanged. */
  pop(model: Model): number {
    const buckets = bucketsOf(model);
    const { cumulative, precision } = buckets;
    const aboveSlot = this.#low >> precision;
    const slot = this.#low ^ (aboveSlot << precision);
    let symbol = buckets.firsts[slot >> buckets.shift];
    let start = cumulative[symbol];
    let end = cumulative[symbol + 1];
    if (slot >= end) {
      symbol = searchBucket(buckets, slot);
      start = cumulative[symbol];
      end = cumulative[symbol + 1];
    }

    // Equation (12) as high * scaled + rest, none of them above 2^24, multiplied out in digits of 12 bits.
    const scaled = (end - start) << (24 - precision);
    const rest = Math.imul(aboveSlot, end - start) + slot - start;
    const upper = this.#high >> 12;
    const lower = this.#high & 0xfff;
    const middle = (Math.imul(upper, scaled & 0xfff) + Math.imul(lower, scaled >> 12)) | 0;
    const bottom = (Math.imul(lower, scaled & 0xfff) + ((middle & 0xfff) << 12) + rest) | 0;
    const high = (Math.imul(upper, scaled >> 12) + (middle >> 12) + (bottom >> 24)) | 0;
    const low = bottom & 0xffffff;

    // A full state leaves at least 2^16, so at most three bytes fill it again. They are taken without a branch.
    const length = this.#length;
    const taken = Math.min((Math.clz32(high) - 8) >> 3, length);
    if (high === 0 && taken === 0)
      throw new AnsError("TRUNCATED", "the stack holds too little for another symbol of this model");
    const bits = taken << 3;
    // The word that ends with the highest byte below, whose top three are the ones to draw on.
    const next = this.#below.getUint32(length, true) >>> 8;
    this.#high = (high << bits) | (low >> (24 - bits));
    this.#low = ((low << bits) | (next >> (24 - bits))) & 0xffffff;
    this.#length = length - taken;
    if (this.#position > 0) this.#position--;
    return symbol;
  }

  /** w, big-endian. The stack stays usable. */
  toBytes(): Uint8Array {
    const bytes = new Uint8Array(this.byteLength);
    bytes.set(new Uint8Array(this.#below.buffer, MARGIN, this.#length));
    for (
      let at = this.#length, rest = this.#state();
      at < bytes.length;
      at++, rest = Math.floor(rest / 256)
    ) {
      bytes[at] = rest % 256;
    }
    return bytes.reverse();
  }

  #store(below: Uint8Array<ArrayBuffer>): void {
    this.#below = new DataView(below.buffer);
    this.#capacity = below.length;
  }

  #append(byte: number): void {
    const end = MARGIN + this.#length++;
    if (end === this.#capacity) {
      const larger = new Uint8Array(2 * end + 64);
      larger.set(new Uint8Array(this.#below.buffer));
      this.#store(larger);
    }
    this.#below.setUint8(end, byte);
  }
}
