// Dividing the bits of a text among its fields. The bits come from the file: the decoder's walk is traced, which gives
// the cost of the value at each place in the text. The format has no fields or names, so those come from the text.
import { type Cells, cellAt, findFields } from "../analysis/text/fields.js";
import { trySyntaxes } from "../analysis/text/trial.js";
import { wideTextIn } from "../analysis/text/wide.js";
import { least, spread, sum, times } from "../base/lists.js";
import { heap, type Span } from "../base/memory.js";
import { entropyBits } from "../entropy/reference/bounds.js";
import { DECIMAL, FLOATS, WORDS } from "../methods/columns/format.js";
import type { Trace } from "../methods/columns/trace.js";
import { ColumnNames } from "./column-names.js";

export type ColumnKind =
  "constant" | "words" | "text" | "integers" | "decimals" | "floats" | "hex" | "times" | "pattern" | "layout";

/** The fields of one name, added up over the chunks. */
export interface ColumnStats {
  name: string;
  /** What most of its cells were taken for. */
  kind: ColumnKind;
  cells: number;
  /** Their length in the input. */
  bytes: number;
  /** With each distinct cell of a chunk as a symbol, and nothing for its spelling. Null for the layout. */
  entropyBits: number | null;
  bits: number;
}

/** Some text, and what it took in the file. */
export type Amount = Pick<ColumnStats, "bytes" | "bits">;

/** All that is not a cell: separators, padding, keys, a log's messages, rare fields, and the graph. */
const LAYOUT = "(between the cells)";
const WIDE = "(16-bit text)";
/** Names beyond this many share a row. */
const MOST_NAMES = 4096;
const OTHERS = "(other columns)";
/** A field's kind is the commonest among this many of its cells. */
const SAMPLED_CELLS = 64;
/** Further into a cell than this, no value is looked for. */
const LONGEST_PATTERN = 256;

/** `offset` is that of the cell in its text. */
function kindOfCell(offset: number, length: number, trace: Trace): ColumnKind {
  const columns = times(Math.min(length, LONGEST_PATTERN), (i) => trace.columnAt(offset + i) ?? []).flat();
  if (columns.length === 0) return "constant";
  if (columns.some(({ kind }) => kind === FLOATS)) return "floats";
  const pieces = columns.flatMap((column) => column.pieces);
  if (pieces.length === 0) return columns.length === 1 && columns[0].kind === WORDS ? "words" : "text";
  if (pieces[0].digits !== DECIMAL) return "hex";
  if (pieces.length === 1) return pieces[0].decimals > 0 ? "decimals" : "integers";
  // Only the parts of a time or a date count in something other than powers of ten.
  return pieces.some(({ radix }) => !/^(0|10*)$/.test(String(radix))) ? "times" : "pattern";
}

/** With each distinct cell as a symbol. Cells are told apart by a hash of 53 bits. */
function entropyOf(field: Cells): number {
  const hashes = new Float64Array(field.count).map((_, index) => {
    const { address, length } = cellAt(field, index);
    let [low, high] = [length, 1];
    for (let at = address; at < address + length; at++) {
      low = Math.imul(low ^ heap[at], 0x01000193);
      high = Math.imul(high + heap[at], 0x9e3779b1) ^ (high >>> 15);
    }
    return (high >>> 11) * 2 ** 32 + (low >>> 0);
  });
  const counts: number[] = [];
  hashes.sort().forEach((hash, index) => {
    if (hash === hashes[index - 1]) counts[counts.length - 1]++;
    else counts.push(1);
  });
  return entropyBits(counts);
}

/** It takes the field's bits out of the trace, so that no other field can count them. */
function measure(field: Cells, text: Span, trace: Trace): Omit<ColumnStats, "name"> {
  let [bytes, bits] = [0, 0];
  for (let index = 0; index < field.count; index++) {
    const { address, length } = cellAt(field, index);
    const first = 2 * (address - text.address);
    for (let entry = first; entry < first + Math.max(1, 2 * length); entry++) {
      bits += trace.bitsAt[entry];
      trace.bitsAt[entry] = 0;
    }
    bytes += length;
  }
  const kinds = spread(field.count, SAMPLED_CELLS, 1)
    .map((index) => cellAt(field, index))
    .map(({ address, length }) => kindOfCell(address - text.address, length, trace))
    .filter((kind) => kind !== "constant");
  const commonest = least([...new Set(kinds)], (kind) => -sum(kinds, (other) => Number(other === kind)));
  const kind = commonest ?? (bits > 0 ? "words" : "constant");
  return { kind, cells: field.count, bytes, entropyBits: entropyOf(field), bits: Math.floor(bits) };
}

export class ColumnLedger {
  private readonly names = new ColumnNames();
  private readonly byName = new Map<string, ColumnStats>();

  /** Those that cost most come first. */
  get columns(): ColumnStats[] {
    return [...this.byName.values()].sort((a, b) => b.bits - a.bits);
  }

  /** `own` is the text and its bits, less whatever its parts have already entered as columns of their own. */
  add(text: Span, trace: Trace, own: Amount): void {
    // 16-bit text is only narrowed to 8 bits here. Any fields are found in the part that this makes.
    if (wideTextIn(text) || own.bytes < text.length) {
      const kind = own.bytes < text.length ? "layout" : "text";
      this.enter({ name: WIDE, kind, cells: 0, bytes: own.bytes, entropyBits: null, bits: own.bits });
      return;
    }
    const syntax = trySyntaxes(text)?.syntax ?? { name: "log" };
    const fields = [...findFields(text, syntax).fields.values()];
    const names = this.names.of(text, syntax, fields);
    const rows = fields.map((field, index) => ({ name: names[index], ...measure(field, text, trace) }));
    this.enter({
      name: LAYOUT,
      kind: "layout",
      cells: 0,
      bytes: own.bytes - sum(rows, ({ bytes }) => bytes),
      entropyBits: null,
      bits: own.bits - sum(rows, ({ bits }) => bits),
    });
    for (const row of rows) this.enter(row);
  }

  private enter(row: ColumnStats): void {
    const name = this.byName.has(row.name) || this.byName.size < MOST_NAMES ? row.name : OTHERS;
    const known = this.byName.get(name);
    if (!known) {
      this.byName.set(name, { ...row, name });
      return;
    }
    if (row.cells > known.cells) known.kind = row.kind;
    known.cells += row.cells;
    known.bytes += row.bytes;
    known.entropyBits = row.entropyBits === null ? null : (known.entropyBits ?? 0) + row.entropyBits;
    known.bits += row.bits;
  }
}
