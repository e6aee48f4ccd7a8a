// Gathering tapes into sources. A long tape has one of its own, and short ones of a kind share.

import type { Hints } from "../../../analysis/index.js";
import { flatMap } from "../../../base/lists.js";
import type { ColumnSearch } from "../../settings.js";
import { type GraphColumn, type Tape, tapesOf } from "./graph.js";
import { OWN_SOURCE } from "./tuning.js";

export interface TapeSource {
  tapes: Tape[];
  length: number;
  /** For a part. Without them it is a stream. */
  hints?: Hints;
}

/** Each tape of a shared stream is a context, and contexts are bytes. */
const MOST_SHARING = 256;

/** What the selector is told of a part, by what its tapes hold. */
const HINTS: Record<Tape["holds"], Hints> = {
  i32: { content: "array", type: "i32" },
  i64: { content: "array", type: "i64" },
  f32: { content: "array", type: "f32" },
  strings: { content: "bytes" },
  symbols: { content: "bytes" },
  letters: { content: "bytes" },
  text: { content: "uniform" },
};

function isLong({ holds, length }: Tape): boolean {
  if (holds === "strings") return length >= OWN_SOURCE.stringBytes;
  return (
    length >= (holds === "symbols" ? OWN_SOURCE.symbols : OWN_SOURCE.numbers * (holds === "i64" ? 8 : 4))
  );
}

/** The sources come in the order in which the graph first names their tapes. A shared one stays within `most` bytes. */
export function gatherSources(
  graph: GraphColumn[],
  most: number,
  { selectsSymbols }: ColumnSearch,
): TapeSource[] {
  const sources: TapeSource[] = [];
  const shared = new Map<Tape["holds"], TapeSource>();
  for (const tape of new Set(flatMap(graph, tapesOf))) {
    if (!tape) continue;
    const isStream = tape.holds === "symbols" && !(selectsSymbols && isLong(tape) && !tape.contexts);
    let source = isLong(tape) ? undefined : shared.get(tape.holds);
    if (!source || source.length + tape.length > most || (isStream && source.tapes.length === MOST_SHARING)) {
      source = {
        tapes: [],
        length: 0,
        hints: isStream ? undefined : HINTS[tape.holds],
      };
      sources.push(source);
      if (!isLong(tape)) shared.set(tape.holds, source);
    }
    source.tapes.push(tape);
    source.length += tape.length;
  }
  return sources;
}
