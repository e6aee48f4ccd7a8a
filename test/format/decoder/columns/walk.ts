// docs/format/columns.md, "Columns": what a visit does.

import { wordAt } from "../methods.js";
import { check } from "../rules.js";
import {
  type Column,
  DIGITS,
  type Floats,
  type Memory,
  type Numbers,
  type Piece,
  type Tape,
  type Words,
} from "./graph.js";

export const [RECALLED, NEW, DISTANCE, TWIN, FIRST_SLOT] = [0, 1, 2, 3, 4];
const [END, ESCAPE] = [10, 27];
const NOTHING = new Uint8Array(0);

/** What a column keeps between visits. */
interface State {
  latest: bigint;
  previous: bigint;
  cells: Map<bigint, bigint>;
  list: Uint8Array[];
  slots: number[];
  /** Its last value, if it is a column of text or words. */
  last?: Uint8Array;
}

interface Visit {
  own: State;
  all: State[];
  met: Set<string>;
}

export function walk(columns: Column[], size: number, met: Set<string>) {
  const output = new Uint8Array(size);
  const visit = startWalk(columns, met);
  for (let at = 0, visits = 1; at < size; visits++) {
    check(visits <= 4 * size, "columns-visits");
    if (visits === 4 * size) met.add("columns most visits");
    for (const bytes of visit()) {
      check(at + bytes.length <= size, "columns-overrun");
      output.set(bytes, at);
      at += bytes.length;
    }
  }
  return output;
}

/** Returns a function that makes the next visit, and gives its value and its suffix. */
export function startWalk(columns: Column[], met: Set<string>) {
  const all = columns.map(
    (column): State => ({
      latest: 0n,
      previous: column.kind === "numbers" ? column.start : 0n,
      cells: new Map(),
      list: [],
      slots: [],
    }),
  );
  let number = 0;
  return () => {
    const [column, own] = [columns[number], all[number]];
    const value = nextValue(column, { own, all, met });
    number = column.kind === "words" && column.links ? column.links[Number(own.latest)] : column.next;
    return [value, column.suffix];
  };
}

function nextValue(column: Column, visit: Visit): Uint8Array {
  const { own, met } = visit;
  met.add(`columns ${column.kind}`);
  if (column.kind === "none") return NOTHING;
  if (column.kind === "numbers") return nextNumber(column, visit);
  if (column.kind === "floats") return nextFloat(column, met);
  own.last = column.kind === "text" ? nextString(column.text, met) : nextWord(column, visit);
  return own.last;
}

const nextUnsigned = (tape: Tape, width: number) => wordAt(tape(width), 0, width);
const nextSigned = (tape: Tape, width: number) => BigInt.asIntN(8 * width, nextUnsigned(tape, width));

function nextString(tape: Tape, met: Set<string>) {
  const bytes = [];
  for (let byte = tape(1)[0]; byte !== END; byte = tape(1)[0]) {
    if (byte === ESCAPE) met.add("columns escape");
    bytes.push(byte === ESCAPE ? tape(1)[0] ^ 64 : byte);
  }
  return Uint8Array.from(bytes);
}

/** To be called when the visit starts. */
function open({ bits, key }: Memory, { own, all, met }: Visit) {
  const cell = bits > 0 ? BigInt.asUintN(bits, all[key].latest) : undefined;
  return {
    recall() {
      met.add(
        `columns recall ${bits === 0 ? "without cells" : own.cells.has(cell) ? "a cell" : "an empty cell"}`,
      );
      return own.cells.get(cell) ?? own.previous;
    },
    store(number: bigint) {
      if (bits > 0) own.cells.set(cell, number);
      own.previous = number;
    },
  };
}

function nextWord(column: Words, visit: Visit) {
  const { own, all, met } = visit;
  const memory = open(column.memory, visit);
  function add(value: Uint8Array) {
    check(own.list.length < column.entries, "columns-entries");
    return own.list.push(value) - 1;
  }
  function entryOf(symbol: number) {
    if (symbol === RECALLED) return Number(memory.recall());
    if (symbol === NEW) return add(nextString(column.text, met));
    if (symbol === DISTANCE) return own.list.length - 1 - Number(nextUnsigned(column.distances, 4));
    if (symbol === TWIN) {
      met.add(`columns twin ${all[column.twin].last ? "with" : "without"} a value`);
      return add(all[column.twin].last ?? NOTHING);
    }
    const slot = symbol - FIRST_SLOT;
    check(slot < column.slots, "columns-no-slot");
    own.slots[slot] ??= entryOf(NEW);
    return own.slots[slot];
  }

  const symbol = column.symbols(1)[0];
  const entry = entryOf(symbol);
  check(entry >= 0 && entry < own.list.length, "columns-no-entry");
  met.add(`columns symbol ${Math.min(symbol, FIRST_SLOT)}`);
  if (column.links) met.add("columns branch");
  own.latest = BigInt(entry);
  memory.store(own.latest);
  return own.list[entry];
}

function nextNumber({ residuals, width, stores, step, terms, pieces, ...column }: Numbers, visit: Visit) {
  const { own, all, met } = visit;
  const memory = open(column.memory, visit);
  const x = BigInt.asIntN(64, nextSigned(residuals, width) + step + memory.recall());
  if (stores === 1) memory.store(x);
  own.latest = BigInt.asIntN(
    64,
    terms.reduce((total, { link, weight }) => total + weight * all[link].latest, x),
  );

  met.add(`columns width ${width}`).add(`columns stores ${stores}`).add(`columns terms ${terms.length}`);
  const isNegative = own.latest < 0n;
  if (isNegative) met.add("columns negative");
  if (pieces.length === 16) met.add("columns most pieces");
  const m = isNegative ? -own.latest : own.latest;
  return Buffer.concat(
    pieces.flatMap((piece, i) => [piece.prefix, written(piece, m, isNegative && i === 0, met)]),
  );
}

function written(piece: Omit<Piece, "prefix">, m: bigint, hasSign: boolean, met: Set<string>) {
  const { place, radix, digits, least, decimals, kept, point } = piece;
  const n = radix === 0n ? m / place : (m / place) % radix;
  const alphabet = DIGITS[digits];
  const text = n
    .toString(alphabet.length)
    .replace(/[a-f]/g, (digit) => alphabet[Number.parseInt(digit, 16)])
    .padStart(least + decimals, "0");
  const whole = text.slice(0, text.length - decimals);
  let fraction = text.slice(whole.length);
  while (fraction.length > kept && fraction.endsWith("0")) fraction = fraction.slice(0, -1);

  met.add(`columns digits ${digits}`);
  if (radix > 0n) met.add("columns radix");
  if (decimals > 0)
    met.add(`columns ${fraction === "" ? "no" : fraction.length < decimals ? "some" : "all"} decimals`);
  return Buffer.from(
    (hasSign ? "-" : "") + whole + (fraction && String.fromCharCode(point) + fraction),
    "latin1",
  );
}

function nextFloat({ floats, decimals, errors, point }: Floats, met: Set<string>) {
  const bits = nextUnsigned(floats, 4);
  const [sign, e, f] = [bits >> 31n, (bits >> 23n) % 256n, bits % 2n ** 23n];
  const d = decimals(1)[0];
  check(d <= 27, "columns-float-decimals");
  const c = nextSigned(errors, 1);
  const n = ((f + 2n ** 23n) * 10n ** BigInt(d) * 2n ** e + 2n ** 149n) / 2n ** 150n;
  const m = BigInt.asUintN(64, n + c);
  if (m !== n + c) met.add("columns float wraps");
  return written(
    { place: 1n, radix: 0n, digits: 0, least: 1, decimals: d, kept: d, point },
    m,
    sign === 1n,
    met,
  );
}
