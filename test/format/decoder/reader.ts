// docs/format.md, "Conventions".

import { check, type Rule } from "./rules.js";

export const div = (a: number, b: number) => (a - (a % b)) / b;
export const log = (x: number) => 31 - Math.clz32(x);
export const sum = (values: readonly number[]) => values.reduce((a, b) => a + b, 0);

export class Reader {
  /** Counted in bits. */
  private position = 0;

  /** Reading past the end of `source` breaks the rule `atEnd`. */
  constructor(
    private readonly source: Uint8Array,
    private readonly atEnd: Rule,
  ) {}

  get bitsLeft() {
    return 8 * this.source.length - this.position;
  }

  bits(count: number) {
    check(count <= this.bitsLeft, this.atEnd);
    let value = 0;
    for (let i = 0, worth = 1; i < count; i++, worth *= 2, this.position++) {
      value += ((this.source[this.position >> 3] >> (this.position & 7)) & 1) * worth;
    }
    return value;
  }

  byte() {
    return this.bits(8);
  }

  bytes(count: number) {
    check(8 * count <= this.bitsLeft, this.atEnd);
    const start = this.position / 8;
    this.position += 8 * count;
    return this.source.subarray(start, start + count);
  }

  varint() {
    let value = 0;
    for (let i = 0; ; i++) {
      const byte = this.byte();
      value += (byte % 128) * 128 ** i;
      check(i < 8 && value < 2 ** 53, "varint-too-large");
      if (byte >= 128) continue;
      check(byte !== 0 || i === 0, "varint-padded");
      return value;
    }
  }

  gamma() {
    let zeros = 0;
    while (this.bits(1) === 0) check(++zeros <= 16, "gamma-too-long");
    return 2 ** zeros + this.bits(zeros);
  }
}
