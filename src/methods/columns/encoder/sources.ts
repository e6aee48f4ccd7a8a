// Gathering tapes into sources. A long tape has one of its own, and short ones of a kind share.
import type { Hints } from "../../../analysis/index.js";
import type { ColumnSearch } from "../../settings.js";
import { type Column, type Tape, tapesOf } from "./graph.js";

export interface Source {
  tapes: Tape[];
  length: number;
  /** For a part. Without them it is a stream. */
  hints?: Hints;
}

/** In values, or bytes of strings. */
export const OWN_STREAM = 1 << 10;
export const OWN_PART = 1 << 12;
const OWN_STRINGS = 1 << 15;
/** Each tape of a shared stream is a context. */
const MOST_SHARING = 256;

/** What the selector is told of a part, by what its tapes hold. */
const HINTS: Record<Tape["holds"], Hints> = {
  4: { content: "array", type: "i32" },
  8: { content: "array", type: "i64" },
  floats: { content: "array", type: "f32" },
  strings: { content: "bytes" },
  symbols: { content: "bytes" },
  letters: { content: "bytes" },
  text: { content: "uniform" },
};

function isLong({ holds, length }: Tape): boolean {
  if (holds === "strings") return length >= OWN_STRINGS;
  return holds === "symbols" ? length >= OWN_STREAM : length >= OWN_PART * (holds === 8 ? 8 : 4);
}

/** In the order in which the graph first names their tapes. None is longer than `most` unless one tape is. */
export function gatherSources(graph: Column[], most: number, { selectsSymbols }: ColumnSearch): Source[] {
  const sources: Source[] = [];
  const shared = new Map<Tape["holds"], Source>();
  for (const tape of new Set(graph.flatMap(tapesOf))) {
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
