// Writing a graph as the format has it.
import { signedVarint, varint } from "../../../base/bytes.js";
import { sum } from "../../../base/lists.js";
import { heap, type Span } from "../../../base/memory.js";
import { FLOATS, NOTHING, NUMBERS, TEXT, WORDS } from "../format.js";
import {
  type GraphColumn,
  type Numbers,
  type Piece,
  type RecallTable,
  type Tape,
  tapesOf,
  type Words,
} from "./graph.js";
import type { TapeSource } from "./sources.js";

const KINDS = {
  literal: NOTHING,
  text: TEXT,
  words: WORDS,
  characters: WORDS,
  numbers: NUMBERS,
  floats: FLOATS,
};

class GraphWriter {
  readonly bytes: number[] = [];
  private readonly numbers: Map<GraphColumn | undefined, number>;
  private readonly sourceOf: Map<Tape, number>;
  private readonly sourceCount: number;
  /** The tapes written so far, each with its index in the order of first use. */
  private readonly named = new Map<Tape, number>();
  private index = 0;

  constructor(graph: GraphColumn[], sources: TapeSource[]) {
    this.numbers = new Map(graph.map((column, index) => [column, index]));
    this.sourceOf = new Map(sources.flatMap(({ tapes }, index) => tapes.map((tape) => [tape, index + 1])));
    this.sourceCount = sources.length + 1;
    this.bytes.push(...varint(graph.length));
    for (; this.index < graph.length; this.index++) this.writeColumn(graph[this.index]);
  }

  /** Writes the signed distance from this column to `column`, or 0 if there is none. */
  private link(column: GraphColumn | undefined): void {
    this.bytes.push(...signedVarint((this.numbers.get(column) ?? this.index) - this.index));
  }

  private string(spans: Span[]): void {
    this.bytes.push(...varint(sum(spans, ({ length }) => length)));
    for (const { address, length } of spans)
      for (let at = address; at < address + length; at++) this.bytes.push(heap[at]);
  }

  private tape(tape: Tape | undefined): void {
    const earlier = tape && this.named.get(tape);
    if (!tape) this.bytes.push(0);
    else if (earlier !== undefined)
      this.bytes.push(...varint(this.sourceCount + this.named.size - 1 - earlier));
    else {
      this.bytes.push(...varint(this.sourceOf.get(tape) ?? 0), ...varint(tape.length));
      this.named.set(tape, this.named.size);
    }
  }

  private table(table: RecallTable | undefined): void {
    this.bytes.push(table?.bits ?? 0);
    if (table) this.link(table.key);
  }

  private writeColumn(column: GraphColumn): void {
    this.bytes.push(KINDS[column.kind]);
    this.link(column.next);
    this.string(column.suffix);
    for (const tape of tapesOf(column)) this.tape(tape);
    if (column.kind === "words" || column.kind === "characters") this.writeWords(column);
    if (column.kind === "numbers") this.writeNumbers(column);
    if (column.kind === "floats") this.bytes.push(column.point);
  }

  private writeWords({
    table,
    slots = 0,
    entries,
    links,
  }: Pick<Words, "table" | "slots" | "entries" | "links">): void {
    this.table(table);
    // It has no twin: sharing a tape of text gains as much.
    this.link(undefined);
    this.bytes.push(slots, ...varint(entries), links ? 1 : 0);
    for (const link of links ?? []) this.link(link);
  }

  private writeNumbers({ coding, pieces }: Numbers): void {
    const { width, stores, table, start, step, terms } = coding as NonNullable<Numbers["coding"]>;
    this.bytes.push(width, Number(stores));
    this.table(table);
    this.bytes.push(...signedVarint(start), ...signedVarint(step), terms.length);
    for (const { column, weight } of terms) {
      this.link(column);
      this.bytes.push(...signedVarint(weight));
    }
    this.bytes.push(pieces.length);
    for (const piece of pieces) this.writePiece(piece);
  }

  private writePiece({ prefix, place, radix, digits, least, decimals, kept, point }: Piece): void {
    this.string([prefix]);
    this.bytes.push(
      ...varint(place),
      ...varint(radix),
      digits,
      least,
      decimals,
      ...(decimals > 0 ? [kept, point] : []),
    );
  }
}

/** `sources` are those after the graph's own. */
export function writeGraph(graph: GraphColumn[], sources: TapeSource[]): number[] {
  return new GraphWriter(graph, sources).bytes;
}
