// docs/format/matches.md.

import { type Chunk, streamsOf } from "./blocks.js";
import { FILTERS, undoFilter } from "./filters.js";
import type { Model } from "./payloads.js";
import { div, Reader } from "./reader.js";
import { check } from "./rules.js";

const times = (count: number, value: number): number[] => new Array(count).fill(value);
const presetOf = (r: number, table: number[]): Model => ({ r, tableFor: () => table });

const BY_RUN = [6, 6, 3, 3, 2, 2, 1, 9];
const BY_LENGTH = [1, 12, 26, 16, 12, 10, 6, 5, 4, 4, 2, 2, 2, 2, ...times(17, 1), 7];
const TOKENS = presetOf(
  10,
  BY_LENGTH.flatMap((byLength) => BY_RUN.map((byRun) => Math.max(1, div(byRun * byLength, 4)))),
);
const DISTANCES = presetOf(8, [44, 10, 3, 3, 2, 2, 1, 1, 1, 1, 1, 3, 7, 14, 22, 30, 36, 36, 22, 10, 4, 2, 1]);
const LONG_RUNS = presetOf(7, [
  ...times(3, 10),
  ...times(3, 5),
  ...times(7, 3),
  ...times(11, 2),
  ...times(40, 1),
]);

type Parts = ReturnType<typeof readParts>;

export function readMatches(chunk: Chunk, size: number) {
  const parts = readParts(chunk, size);
  const output = runSequences(parts, size, chunk.met);
  const { raw, longRuns, longMatches, literals } = parts;
  for (const stream of [longRuns, longMatches, literals]) check(stream.bitsLeft === 0, "matches-unread");
  check(raw.bitsLeft < 8 && raw.bits(raw.bitsLeft) === 0, "matches-unread");
  for (const sort of undoFilter(output, parts.filter)) chunk.met.add(`matches ${sort}`);
  return output;
}

function readParts(chunk: Chunk, size: number) {
  const { body, met } = chunk;
  const [top, low, filter] = [2, 2, 4].map((width) => body.bits(width));
  check(FILTERS.includes(filter) && top + low <= 3, "matches-form");
  const [sequences, literalBytes, runBytes, lengthBytes, rawBytes] = times(5, 0).map(() => body.varint());
  check(literalBytes + 2 * sequences <= size, "matches-counts");
  check(runBytes <= literalBytes && lengthBytes <= size - literalBytes, "matches-counts");
  met.add(`matches top ${top}, low ${low}`).add(`matches filter ${filter}`);
  if (sequences === 0) met.add("matches without sequences");

  const readerOf = (bytes: Uint8Array) => new Reader(bytes, "matches-overread");
  const raw = readerOf(body.bytes(rawBytes));
  const next = streamsOf(chunk, [sequences, sequences, runBytes, lengthBytes, literalBytes]);
  const tokens = next({ preset: TOKENS });
  const tokenAt = (i: number) => {
    met.add("matches distances by token");
    return tokens[i];
  };
  const codes = next({ preset: DISTANCES, contextOf: tokenAt });
  const longRuns = readerOf(next({ preset: LONG_RUNS }));
  const longMatches = readerOf(next());
  const literals = readerOf(next());
  return { top, low, filter, raw, tokens, codes, longRuns, longMatches, literals };
}

function runSequences(parts: Parts, size: number, met: Set<string>) {
  const output = Buffer.alloc(size);
  let end = 0;
  let recent = times(8, 1);
  for (const [i, token] of parts.tokens.entries()) {
    let run = token % 8;
    if (run === 7) run += excess(parts.longRuns, met);
    let length = div(token, 8) + 2;
    if (length === 33) length += excess(parts.longMatches, met);

    const code = parts.codes[i];
    const distance = code < 8 ? recent[code] : newDistance(code - 8, parts);
    if (code !== 0) recent = [distance, ...recent.slice(0, 7)];
    met.add(code < 8 ? `matches recent ${code}` : "matches new distance");
    if (distance < length) met.add("matches overlap");

    const literals = parts.literals.bytes(run);
    check(end + run + length <= size, "matches-overrun");
    output.set(literals, end);
    end += run;
    check(distance <= end, "matches-distance");
    for (; length > 0; length--, end++) output[end] = output[end - distance];
  }
  output.set(parts.literals.bytes(size - end), end);
  return output;
}

function excess(stream: Reader, met: Set<string>) {
  let sum = 0;
  for (const [i, weight] of [1, 32, 1024, 32768].entries()) {
    const symbol = stream.byte();
    met.add(`matches excess of ${i + 1}`);
    sum += symbol * weight;
    if (symbol < 224) break;
  }
  return sum;
}

function newDistance(n: number, { top, low, raw }: Parts) {
  const range = div(n, 2 ** low);
  const width = Math.max(0, div(range, 2 ** top) - 1);
  check(width <= 21, "matches-distance");
  const high = (range - width * 2 ** top) * 2 ** width + raw.bits(width);
  return high * 2 ** low + (n % 2 ** low) + 1;
}
