// Generated rows, and the same as protobuf messages and as the pages of a SQLite database.
import { varint } from "../../../src/base/bytes.js";
import { dice } from "../columns/inputs.js";

export type Row = (number | string)[];

/** A serial number, a time, a town, a state, a count and a price. */
export function orders(count: number, seed: number): Row[] {
  const { below, pick, spell } = dice(seed);
  const towns = Array.from({ length: 300 }, () => spell(4 + below(8), "aeioulnrst"));
  let time = 1.7e12;
  return Array.from({ length: count }, (_, i) => {
    time += below(400);
    return [
      9e5 + i,
      time,
      pick(towns),
      pick(["paid", "paid", "open", "void"]),
      1 + below(5),
      99 + 100 * below(60),
    ];
  });
}

export const asCsv = (rows: Row[]) => Buffer.from(rows.map((row) => `${row.join(",")}\n`).join(""));

export const withLength = (bytes: ArrayLike<number>) =>
  Buffer.concat([Buffer.from(varint(bytes.length)), Uint8Array.from(bytes)]);

/** A field of a message: a whole number, a string or a nested message. */
export function field(number: number, value: number | string | Buffer): Buffer {
  if (typeof value === "number") return Buffer.from([...varint(8 * number), ...varint(value)]);
  return Buffer.concat([Buffer.from(varint(8 * number + 2)), withLength(Buffer.from(value))]);
}

export const message = (values: (number | string | Buffer)[]) =>
  Buffer.concat(values.map((value, i) => field(i + 1, value)));

export const delimitedStream = (rows: Row[]) => Buffer.concat(rows.map((row) => withLength(message(row))));

/** One message with a title, whose repeated field has the rows, each with two nested messages. */
export function largeMessage(rows: Row[]): Buffer {
  const nested = ([serial, time, ...rest]: Row) => message([message([serial, time]), message(rest)]);
  return message(["orders", Buffer.concat(rows.map((row) => field(2, nested(row))))]);
}

/** SQLite's varints have their high bits first. */
const highFirst = (value: number) =>
  varint(value)
    .reverse()
    .map((byte, i, all) => (byte & 127) | (i < all.length - 1 ? 128 : 0));

const bigEndian = (value: number, width: number) =>
  Array.from({ length: width }, (_, i) => Math.floor(value / 256 ** (width - 1 - i)) % 256);

/** A row's header and values. Numbers are whole, and from 0 to 2^47. */
function record(row: Row): number[] {
  const widths = [1, 2, 3, 4, 6];
  const typeOf = (value: number) => 1 + widths.findIndex((width) => value < 2 ** (8 * width - 1));
  const types = row.flatMap((value) =>
    highFirst(typeof value === "string" ? 13 + 2 * value.length : typeOf(value)),
  );
  const values = row.flatMap((value) =>
    typeof value === "string" ? [...Buffer.from(value)] : bigEndian(value, widths[typeOf(value) - 1]),
  );
  return [1 + types.length, ...types, ...values];
}

/** The leaves of a table, or of an index. Cells fill each page from its end. */
export function leafPages(rows: Row[], pageSize = 4096, isIndex = false): Buffer {
  const pages: Buffer[] = [];
  let [cells, contentStart] = [0, 0];
  rows.forEach((row, i) => {
    const bytes = record(row);
    const cell = [...highFirst(bytes.length), ...(isIndex ? [] : highFirst(i + 1)), ...bytes];
    if (contentStart - cell.length < 8 + 2 * (cells + 1)) {
      pages.push(Buffer.alloc(pageSize));
      [cells, contentStart] = [0, pageSize];
    }
    const page = pages[pages.length - 1];
    contentStart -= cell.length;
    page.set(cell, contentStart);
    page.writeUInt16BE(contentStart, 8 + 2 * cells++);
    page.set([isIndex ? 10 : 13, 0, 0, ...bigEndian(cells, 2), ...bigEndian(contentStart, 2)]);
  });
  return Buffer.concat(pages);
}

/** A table, and an index of its prices. */
export function database(rows: Row[], pageSize = 4096): Buffer {
  const index = rows.map((row, i) => [row[5] as number, i + 1]).sort((a, b) => a[0] - b[0]);
  return Buffer.concat([leafPages(rows, pageSize), leafPages(index, pageSize, true)]);
}
