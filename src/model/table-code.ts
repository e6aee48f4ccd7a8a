// The bits of a table and of a context map; see "Tables" in docs/format.md.
import { corrupt } from "../errors.js";
import { MAX_SLOTS, MAX_TABLES } from "../kernels/layout.js";
import { type BitReader, type BitWriter, ceilLog2, floorLog2 } from "./bits.js";
import { MAX_LEVEL, type Table } from "./table.js";

export const MIN_TABLE_LOG = 5;
export const TABLE_LOG_BITS = 4;

/** The slots that a block of this length may ask for. It keeps a decoder's work in proportion to its output. */
function slotAllowance(length: number): number {
  return Math.min(Math.max(512, 32 * length), MAX_SLOTS);
}

/** How many tables of 2^tableLog slots a block may have. Small ones cost as much as their 256 symbols. */
export function tablesAllowed(length: number, tableLog: number): number {
  return Math.min(slotAllowance(length) >> Math.max(tableLog, 8), MAX_TABLES);
}

/** The largest r at which a block may have this many tables. */
export function tableLogAllowed(length: number, tables: number): number {
  return floorLog2(slotAllowance(length) / tables);
}

// Levels are Rice codes whose parameter follows a running mean, kept times four.
const INITIAL_MEAN = 4;
const LONGEST_UNARY = 4;

function riceBits(mean: number): number {
  return floorLog2((mean + 1) | 4) - 2;
}

function zigzag(value: number): number {
  return (value << 1) ^ (value >> 31);
}

function writeSymbols(writer: BitWriter, { size, symbols }: Table): void {
  let runs = 1;
  for (let i = 1; i < size; i++) runs += Math.min(symbols[i] - symbols[i - 1] - 1, 1);
  writer.writeGamma(runs);
  for (let first = 0, after = -1; first < size; ) {
    let end = first + 1;
    while (end < size && symbols[end] === symbols[end - 1] + 1) end++;
    writer.writeGamma(symbols[first] - after);
    writer.writeGamma(end - first);
    after = symbols[end - 1] + 1;
    first = end;
  }
}

function readSymbols(reader: BitReader, table: Table): void {
  let size = 0;
  for (let runs = reader.readGamma(), symbol = -1; runs > 0; runs--) {
    symbol += reader.readGamma();
    const end = symbol + reader.readGamma();
    if (end > 256) throw corrupt("a table lists a symbol above 255");
    while (symbol < end) table.symbols[size++] = symbol++;
  }
  table.size = size;
}

/** Whether levels are cheaper as steps from the one before, as in tables of numbers, than as they are. */
function isSmooth({ size, levels }: Table): boolean {
  let saving = 0;
  for (let i = 0, before = 1; i < size; before = levels[i++]) {
    saving += Math.clz32(zigzag(levels[i] - before) + 1) - Math.clz32(levels[i]);
  }
  return saving > 0;
}

export function writeTable(writer: BitWriter, table: Table): void {
  writeSymbols(writer, table);
  if (table.size === 1) return;
  const { size, levels } = table;
  const smooth = isSmooth(table);
  writer.write(Number(table.exact) | (Number(smooth) << 1), 2);
  for (let i = 0, before = 1, mean = INITIAL_MEAN; i < size; before = levels[i++]) {
    const value = smooth ? zigzag(levels[i] - before) : levels[i] - 1;
    const width = riceBits(mean);
    const high = value >> width;
    const low = value - (high << width);
    if (high < LONGEST_UNARY) {
      writer.write((2 * low + 1) << high, high + 1 + width);
    } else {
      writer.write(0, LONGEST_UNARY);
      writer.writeGamma(high - LONGEST_UNARY + 1);
      writer.write(low, width);
    }
    mean += value - (mean >> 2);
  }
}

export function readTable(reader: BitReader, tableLog: number, table: Table): void {
  readSymbols(reader, table);
  const { size, levels } = table;
  const slots = 1 << tableLog;
  if (size > slots) throw corrupt(`a table has ${size} symbols but only ${slots} slots`);
  table.exact = size === 1 || reader.read(1) === 1;
  levels[0] = slots;
  if (size === 1) return;

  const smooth = reader.read(1) === 1;
  const limit = table.exact ? slots : MAX_LEVEL;
  let sum = 0;
  for (let i = 0, level = 1, mean = INITIAL_MEAN; i < size; i++) {
    const width = riceBits(mean);
    let high = reader.readUnary(LONGEST_UNARY);
    if (high === LONGEST_UNARY) high += reader.readGamma() - 1;
    if (high > (2 * limit) >> width) throw corrupt("a frequency is out of range");
    const value = (high << width) + reader.read(width);
    level = smooth ? level + ((value >> 1) ^ -(value & 1)) : value + 1;
    if (level < 1 || level > limit) throw corrupt("a frequency is out of range");
    levels[i] = level;
    sum += level;
    mean += value - (mean >> 2);
  }
  if (table.exact && sum !== slots) throw corrupt(`a table's frequencies sum to ${sum}, not ${slots}`);
}

/** Tables must be numbered in the order in which the contexts first use them. */
export function writeContextMap(writer: BitWriter, map: Uint8Array): void {
  for (let context = 0, tables = 0; context < 256; ) {
    const table = map[context];
    if (tables > 0) writer.write(Number(table === tables), 1);
    if (table === tables) tables++;
    else writer.write(table, ceilLog2(tables));
    const first = context;
    while (context < 256 && map[context] === table) context++;
    writer.writeGamma(context - first);
  }
}

/** Returns the number of tables. */
export function readContextMap(reader: BitReader, map: Uint8Array): number {
  let tables = 0;
  for (let context = 0; context < 256; ) {
    const table = tables === 0 || reader.read(1) === 1 ? tables++ : reader.read(ceilLog2(tables));
    const end = context + reader.readGamma();
    if (table >= tables || end > 256) throw corrupt("a context map is out of range");
    while (context < end) map[context++] = table;
  }
  return tables;
}
