// docs/format/history.md, "The payload".

import { div, log } from "../reader.js";
import { check } from "../rules.js";
import { SLOTS } from "./tables.js";

export const STATE_BITS = 17;

/** Where a message's symbols come from. */
export interface Symbols {
  /** A step in the table with these starts. */
  step(c: readonly number[]): number;
  uniform(w: number): number;
}

export class Payload implements Symbols {
  private bitsRead = 0;
  private state: number;

  constructor(private readonly body: Uint8Array) {
    this.state = 2 ** STATE_BITS + this.bits(STATE_BITS);
  }

  private bits(count: number) {
    let value = 0;
    for (let i = 0; i < count; i++, this.bitsRead++) {
      value += (((this.body[this.bitsRead >> 3] ?? 0) >> (this.bitsRead & 7)) & 1) << i;
    }
    return value;
  }

  private advance(c: number, f: number) {
    const x = div(this.state, SLOTS) * f + (this.state % SLOTS) - c;
    const w = STATE_BITS - log(x);
    this.state = (x << w) + this.bits(w);
  }

  step(c: readonly number[]) {
    const slot = this.state % SLOTS;
    const symbol = c.findIndex((start) => start > slot) - 1;
    this.advance(c[symbol], c[symbol + 1] - c[symbol]);
    return symbol;
  }

  uniform(w: number) {
    const f = SLOTS >> w;
    const symbol = div(this.state % SLOTS, f);
    this.advance(symbol * f, f);
    return symbol;
  }

  finish() {
    check(this.bitsRead > 8 * (this.body.length - 1), "message-unread");
  }
}
