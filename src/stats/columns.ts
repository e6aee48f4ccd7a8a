// Dividing the bits of text that was split into columns among its fields. The format has neither fields nor names,
// so the text is split again, just as the encoder did.
import { Analysis } from "../analysis/index.js";
import type { TextField } from "../analysis/text/fields.js";
import { trySyntaxes } from "../analysis/text/trial.js";
import { wideTextIn } from "../analysis/text/wide.js";
import type { Settings } from "../api/options.js";
import { least, sum } from "../base/lists.js";
import { allocateZeros, heap32, type Span, scoped } from "../base/memory.js";
import { entropyBits } from "../entropy/reference/bounds.js";
import { kernels } from "../methods/columns/encoder/generated/encoder.js";
import { type GraphColumn, type Tape, tapesOf, type Words } from "../methods/columns/encoder/graph.js";
import { planColumns } from "../methods/columns/encoder/plan.js";
import type { TapeSource } from "../methods/columns/encoder/sources.js";
import { internCells } from "../methods/columns/encoder/words.js";
import { DECIMAL } from "../methods/columns/format.js";
import { Selector } from "../select/selector.js";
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

/** What a body's parts and streams took, each in order, and the whole of it. */
export interface BodyBits {
  parts: number[];
  streams: number[];
  total: number;
}

/** All that is not a cell: separators, keys, a log's messages, rare fields, and the graph. */
const LAYOUT = "(between the cells)";
/** Names beyond this many share a row. */
const MOST_NAMES = 4096;
const OTHERS = "(other columns)";

const isGap = ({ field, cells }: GraphColumn): boolean =>
  !field || ("gaps" in field.after && cells === field.after.gaps);

function kindOf(columns: GraphColumn[]): ColumnKind {
  const patterned = columns.filter(({ kind }) => kind === "numbers" || kind === "floats");
  const main = least(patterned, ({ count }) => -count) ?? columns[0];
  if (!main || main.kind === "literal") return "constant";
  if (main.kind !== "numbers") return main.kind === "characters" ? "text" : main.kind;
  const pieces = patterned.flatMap((column) =>
    column.kind === "numbers" && column.cells === main.cells ? column.pieces : [],
  );
  if (pieces[0].digits !== DECIMAL) return "hex";
  if (pieces.length === 1) return pieces[0].decimals > 0 ? "decimals" : "integers";
  return pieces.some(({ radix }) => !/^(0|10*)$/.test(String(radix))) ? "times" : "pattern";
}

function entropyOf(field: TextField): number {
  return scoped(() => {
    const { ids, count, entries } = internCells(field, field, 0) as Words;
    const counts = allocateZeros(4 * entries);
    kernels.countIds(ids, count, counts);
    return entropyBits(heap32.subarray(counts >> 2, (counts >> 2) + entries));
  });
}

export class ColumnLedger {
  private readonly settings: Settings;
  private readonly names = new ColumnNames();
  private readonly byName = new Map<string, ColumnStats>();

  constructor(settings: Settings) {
    this.settings = settings;
  }

  /** The dearest first. */
  get columns(): ColumnStats[] {
    return [...this.byName.values()].sort((a, b) => b.bits - a.bits);
  }

  add(text: Span, bits: BodyBits): void {
    const { model, search } = this.settings;
    const input = new Analysis(text, { content: model === "columns" ? "mixed" : "uniform" });
    const syntax = trySyntaxes(input)?.syntax ?? { name: "log" };
    const plan = search.columns && planColumns(input, wideTextIn(input) ?? syntax, search.columns);
    if (plan?.sources.length !== bits.parts.length + bits.streams.length - 1)
      throw new Error("a text did not split the same way twice; please report this bug");
    const tapeBits = this.bitsOfTapes(plan.sources, bits);
    const bitsOf = (column: GraphColumn): number =>
      sum(tapesOf(column), (tape) => {
        const share =
          tape?.holds === "strings" && "textBytes" in column
            ? (column.textBytes ?? 0) / tape.length
            : column.kind === "characters" && tape === column.symbols
              ? column.count / (tape?.length ?? 1)
              : 1;
        return tape?.length ? share * (tapeBits.get(tape) ?? 0) : 0;
      });
    const members = new Map<TextField | undefined, GraphColumn[]>();
    for (const column of plan.graph)
      if (!isGap(column) && !members.get(column.field)?.push(column)) members.set(column.field, [column]);

    const fields = [...plan.fields.values()];
    const names = this.names.of(text, syntax, fields);
    const rows = fields.map((field, index) => ({
      name: names[index],
      kind: kindOf(members.get(field) ?? []),
      cells: field.count,
      bytes: kernels.totalLength(field.cells, field.count),
      entropyBits: entropyOf(field),
      bits: Math.floor(sum(members.get(field) ?? [], bitsOf)),
    }));
    this.enter({
      name: LAYOUT,
      kind: "layout",
      cells: 0,
      bytes: text.length - sum(rows, ({ bytes }) => bytes),
      entropyBits: null,
      bits: bits.total - sum(rows, (row) => row.bits),
    });
    for (const row of rows) this.enter(row);
  }

  /** Tapes that share a source divide its bits by what each would take alone. The first part is the graph. */
  private bitsOfTapes(sources: TapeSource[], { parts, streams }: BodyBits): Map<Tape, number> {
    const settings: Settings = { ...this.settings, model: "auto", methods: undefined };
    const bitsOf = new Map<Tape, number>();
    let [part, stream] = [1, 0];
    for (const { tapes, hints } of sources) {
      const bits = hints ? parts[part++] : streams[stream++];
      const alone = tapes.map((tape) =>
        hints && tapes.length > 1
          ? scoped(() => new Selector(tape, hints, settings).write().body.length)
          : tape.bits + 1,
      );
      const total = sum(alone, (size) => size) || 1;
      for (const [index, tape] of tapes.entries()) bitsOf.set(tape, (bits * alone[index]) / total);
    }
    return bitsOf;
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
