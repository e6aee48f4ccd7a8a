// rANS with fixed accuracy, for a body that is followed by zeros without end. ANS is a stack, so the symbols of a
// message are noted first and then pushed from the last.
import { floorLog2 } from "../../base/bits.js";
import {
  ACCURACY,
  extraBits,
  leastNumber,
  MAX_MESSAGE,
  SLOTS,
  STATE_LOG,
  symbolOf,
  TABLE_LOG,
} from "../format.js";
import { MAX_OBSERVATIONS, observation, type Table, type TableSet } from "../tables.js";

const LEAST_STATE = 1 << STATE_LOG;

/** How many bits leave a state before a symbol of this frequency is pushed. */
function widthOf(state: number, frequency: number): number {
  const most = TABLE_LOG - floorLog2(frequency);
  return most + (((state >> most) - (frequency << ACCURACY)) >> 31);
}

/** Equation (11). */
function insert(x: number, start: number, frequency: number): number {
  return x + start + ((x / frequency) | 0) * (SLOTS - frequency);
}

/** A match has four bytes or more, and five steps at most. */
const MAX_STEPS = 2 * MAX_MESSAGE;
const UNIFORM = -1;

/** Scratch space for one message at a time. */
export class SymbolWriter {
  private tables: Table[] = [];
  private count = 0;
  private readonly recorded = new Int32Array(MAX_STEPS);
  private readonly starts = new Uint16Array(MAX_STEPS);
  private readonly frequencies = new Uint16Array(MAX_STEPS);
  private readonly body = new Uint8Array(2 * MAX_STEPS + 4);

  begin(model: TableSet): void {
    this.tables = model.tables;
    this.count = 0;
  }

  /** The symbols that the tables learn from. It overwrites their record, so it can be called only once a message. */
  takeObservations(): Int32Array {
    const { recorded, count } = this;
    let length = 0;
    for (let step = 0; step < count && length < MAX_OBSERVATIONS; step++) {
      if (recorded[step] !== UNIFORM) recorded[length++] = recorded[step];
    }
    return recorded.slice(0, length);
  }

  private note(observed: number, start: number, frequency: number): void {
    this.recorded[this.count] = observed;
    this.starts[this.count] = start;
    this.frequencies[this.count++] = frequency;
  }

  symbol(number: number, symbol: number): void {
    const table = this.tables[number];
    this.note(observation(number, symbol), table.start(symbol), table.frequency(symbol));
  }

  /** One of 2^width equally likely values. */
  uniform(value: number, width: number): void {
    this.note(UNIFORM, value << (TABLE_LOG - width), SLOTS >> width);
  }

  number(table: number, number: number): void {
    const symbol = symbolOf(number);
    this.symbol(table, symbol);
    if (extraBits(symbol) > 0) this.uniform(number - leastNumber(symbol), extraBits(symbol));
  }

  /**
   * The coder may start from any state, and zeros at the end of a body are not stored. So this follows a range of
   * states through the last steps for as long as one of them emits only zeros, which wins back most of the bits
   * that the final state takes. It returns such a state, and the number of steps still to push.
   */
  private freeSteps(): { state: number; left: number } {
    let low = LEAST_STATE;
    let high = 2 * LEAST_STATE - 1;
    for (let left = this.count; left > 0; left--) {
      const frequency = this.frequencies[left - 1];
      const width = widthOf(high, frequency);
      let least = Math.max((low + (1 << width) - 1) >> width, frequency << ACCURACY);
      let most = high >> width;
      if (least > most) return { state: high & (-1 << floorLog2((low - 1) ^ high)), left };
      // Only values of x with the same quotient stay neighbours. The longest such run goes on.
      const cut = most - (most % frequency);
      if (cut > least) {
        const below = Math.max(least, cut - frequency);
        if (cut - below > most - cut) [least, most] = [below, cut - 1];
        else least = cut;
      }
      low = insert(least, this.starts[left - 1], frequency);
      high = low + most - least;
    }
    return { state: high & (-1 << floorLog2((low - 1) ^ high)), left: 0 };
  }

  finish(): Uint8Array {
    const { starts, frequencies, body } = this;
    let { state, left } = this.freeSteps();
    // A step's bits and their number take the place of its start and frequency.
    for (let step = left - 1; step >= 0; step--) {
      const width = widthOf(state, frequencies[step]);
      const bits = state & ((1 << width) - 1);
      state = insert(state >> width, starts[step], frequencies[step]);
      starts[step] = bits;
      frequencies[step] = width;
    }
    let length = 0;
    let bits = state - LEAST_STATE;
    for (let step = 0, held = STATE_LOG; step < left; held += frequencies[step++]) {
      for (; held >= 8; held -= 8, bits >>= 8) body[length++] = bits;
      bits |= starts[step] << held;
    }
    for (; bits > 0; bits >>= 8) body[length++] = bits;
    while (length > 0 && body[length - 1] === 0) length--;
    return length === 0 ? new Uint8Array(1) : body.slice(0, length);
  }
}
