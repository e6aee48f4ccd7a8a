import { div, log } from "../decoder/reader.js";

export const varint = (value: number): number[] =>
  value < 128 ? [value] : [128 + (value % 128), ...varint(div(value, 128))];

export class Bits {
  private readonly written: number[] = [];

  get length() {
    return this.written.length;
  }

  /** Writes the low `count` bits of `value`. */
  bits(value: number, count: number) {
    for (let i = 0, rest = value; i < count; i++, rest = div(rest, 2)) this.written.push(rest % 2);
    return this;
  }

  gamma(value: number) {
    return this.bits(0, log(value)).bits(1, 1).bits(value, log(value));
  }

  /** Padded with zeros. */
  bytes(): number[] {
    const bytes = new Array(div(this.length + 7, 8)).fill(0);
    for (const [i, bit] of this.written.entries()) bytes[div(i, 8)] += bit << (i % 8);
    return bytes;
  }
}
