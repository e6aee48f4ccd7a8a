// rANS with fixed accuracy, on a body that is followed by zeros without end.
import { extraBits, leastNumber, SLOTS, STATE_LOG, TABLE_LOG } from "./format.js";
import { viewOf } from "./history.js";
import { MAX_OBSERVATIONS, observation, type Table, type TableSet } from "./tables.js";

/** A load takes four bytes. */
const PADDING = 4;

/** Scratch space for one message at a time. */
export class SymbolReader {
  private body = new Uint8Array(1 << 12);
  private view = viewOf(this.body);
  private tables: Table[] = [];
  private state = 0;
  /** In bits. The position stops at the end, after which the padding is read again and again. */
  private position = 0;
  private end = 0;
  private readonly recorded = new Int32Array(MAX_OBSERVATIONS);
  private observed = 0;

  begin(body: Uint8Array, model: TableSet): void {
    if (body.length + PADDING > this.body.length) {
      this.body = new Uint8Array(2 * body.length);
      this.view = viewOf(this.body);
    }
    this.body.set(body);
    this.view.setInt32(body.length, 0);
    this.tables = model.tables;
    this.position = 0;
    this.end = 8 * body.length;
    this.observed = 0;
    this.refill(1);
  }

  get observations(): Int32Array {
    return this.recorded.slice(0, this.observed);
  }

  get hasBytesLeft(): boolean {
    return this.position + 8 <= this.end;
  }

  private refill(x: number): void {
    const { position } = this;
    const width = Math.clz32(x) - (31 - STATE_LOG);
    const bits = this.view.getInt32(position >> 3, true) >> (position & 7);
    this.state = (x << width) | (bits & ~(-1 << width));
    this.position = Math.min(position + width, this.end);
  }

  /** Equation (12). */
  symbol(number: number): number {
    const table = this.tables[number];
    const slot = this.state & (SLOTS - 1);
    const symbol = table.symbolAt(slot);
    this.refill(Math.imul(this.state >> TABLE_LOG, table.frequency(symbol)) + slot - table.start(symbol));
    if (this.observed < MAX_OBSERVATIONS) this.recorded[this.observed++] = observation(number, symbol);
    return symbol;
  }

  /** One of 2^width equally likely values. */
  uniform(width: number): number {
    const log = TABLE_LOG - width;
    const slot = this.state & (SLOTS - 1);
    this.refill(((this.state >> TABLE_LOG) << log) + (slot & ((1 << log) - 1)));
    return slot >> log;
  }

  number(table: number): number {
    const symbol = this.symbol(table);
    const width = extraBits(symbol);
    return width === 0 ? symbol : leastNumber(symbol) + this.uniform(width);
  }
}
