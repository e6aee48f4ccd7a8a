// Deciding what each field holds, and making its columns.

import * as at from "../../../analysis/text/addresses.js";
import { type Cells, cellAt, type Field, type Fields } from "../../../analysis/text/fields.js";
import { ceilLog2 } from "../../../base/bits.js";
import { spread, sum, times } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap32, type Span, scoped } from "../../../base/memory.js";
import { MAX_COLUMNS } from "../format.js";
import { groupLength, letterColumns } from "./characters.js";
import { kernels } from "./generated/encoder.js";
import type { Column, Floats, Numbers, Tape, Words } from "./graph.js";
import { quickNumberBits } from "./numbers.js";
import { GROUP_BYTES } from "./pattern-layout.js";
import { learnPattern, type Pattern } from "./shapes.js";
import { quickWordBits } from "./words.js";

/** Cells on which a pattern is learnt: this share of them, within bounds. */
const SAMPLE = { share: 1 / 64, least: 24, most: 96 };
const MOST_PATTERNS = 12;
/** A further pattern must take this many cells, and this share of those that are left. */
const FEWEST_MATCHED = 10;
const LEAST_MATCHED = 0.1;
/** Cells are tried as words first if they have at most this many distinct ones, and are text if more than this share is. */
const FEW_WORDS = 12;
const MOST_DISTINCT = 0.9;
/** Cells are numbers, and not tried as words, if this share of a sample is distinct and has one shape. */
const NEARLY_ALL = 0.94;
const STRETCH = 1 << 9;
const SMALL_TABLE_LOG = 12;

/** Undefined if there are more than `most` distinct cells. */
export function internCells(
  field: Field | undefined,
  { cells, count }: Cells,
  tags: Address,
  most = count,
): Words | undefined {
  const [ids, firsts] = [allocate(4 * count), allocate(4 * most)];
  const attempt = (limit: number): number =>
    scoped(() => {
      const log = Math.max(ceilLog2(limit) + 1, Math.min(SMALL_TABLE_LOG, ceilLog2(count) + 1));
      return kernels.intern(
        cells,
        tags,
        count,
        ids,
        firsts,
        limit,
        allocateZeros(4 << log),
        log,
        allocate(8 * limit),
      );
    });
  const few = Math.min(most, 1 << (SMALL_TABLE_LOG - 2));
  let entries = attempt(few);
  if (entries < 0 && most > few) entries = attempt(most);
  return entries < 0 ? undefined : { kind: "words", field, cells, count, ids, firsts, entries, suffix: [] };
}

/** Words that are also told apart by their tags, which say where each leads. */
function branching(
  field: Field | undefined,
  cells: Cells,
  tags: Address,
): { words: Words; tagOf(entry: number): number } {
  const words = internCells(field, cells, tags) as Words;
  return { words, tagOf: (entry) => heap32[(tags >> 2) + heap32[(words.firsts >> 2) + entry]] };
}

/** Pairs of neighbours, from all over. */
function sampleOf(cells: Cells): Span[] {
  const wanted = Math.min(SAMPLE.most, Math.max(SAMPLE.least, SAMPLE.share * cells.count));
  if (cells.count <= wanted) return times(cells.count, (i) => cellAt(cells, i));
  const starts = [...spread(cells.count - 2, (wanted >> 1) - 1, 2), cells.count - 2];
  return times(2 * starts.length, (i) => cellAt(cells, starts[i >> 1] + (i & 1)));
}

function writeGroups({ numbers, suffix }: Pattern, values: Address[]): Address {
  const list = allocate(GROUP_BYTES * (sum(numbers, ({ length }) => length) + 1));
  let word = list >> 2;
  const put = (...words: number[]): void => {
    for (const value of words) heap32[word++] = value;
  };
  numbers.forEach((groups, number) => {
    for (const group of groups) {
      const { prefix, place, radix } = group;
      put(prefix.address, prefix.length, group.digits, +group.signed, group.least, group.most, group.fewest);
      put(group.decimals, group.kept, group.point, values[number], +(group === groups[0]));
      put(place, place / 2 ** 32, radix, radix / 2 ** 32);
    }
  });
  put(suffix.address, suffix.length);
  return list;
}

/** Tags the cells that match, of the `left` that have no tag yet, and returns their columns in order. */
function applyPattern(field: Field, pattern: Pattern, tags: Address, tag: number, left: number): Column[] {
  const { numbers, suffix, isFloat } = pattern;
  const cells = allocate(at.CELL * left);
  const values = numbers.map(() => allocate(8 * left));
  const groups = sum(numbers, ({ length }) => length);
  const count = scoped(() =>
    kernels.matchCells(
      field.cells,
      tags,
      field.count,
      writeGroups(pattern, values),
      groups,
      tag,
      cells,
      isFloat ? left : 0,
    ),
  );
  const tape = (holds: Tape["holds"], offset: number, width: number): Tape => ({
    holds,
    address: values[0] + offset * left,
    length: width * count,
    bits: (width === 4 ? 24 : 1) * count,
  });
  const [[{ prefix, point }]] = numbers;
  const floats = (): Floats => ({
    kind: "floats",
    field,
    cells,
    count,
    suffix: [],
    point,
    tapes: [tape("floats", 0, 4), tape("symbols", 4, 1), tape("symbols", 5, 1)],
  });
  const columns: Column[] = isFloat
    ? [
        ...(prefix.length > 0 ? [{ kind: "literal" as const, field, cells, count, suffix: [prefix] }] : []),
        floats(),
      ]
    : numbers.map(
        (pieces, i): Numbers => ({
          kind: "numbers",
          field,
          cells,
          count,
          suffix: [],
          values: values[i],
          pieces,
        }),
      );
  columns[columns.length - 1].suffix.push(suffix);
  return columns;
}

/** A field's columns, the first of which is where it is entered. Those with no `next` lead out of it. */
function asNumbers(field: Field, first: Pattern): Column[] | undefined {
  const tags = allocateZeros(4 * field.count);
  const chains: Column[][] = [];
  let left = field.count;
  for (let pattern: Pattern | undefined = first; pattern && chains.length < MOST_PATTERNS; ) {
    const chain = applyPattern(field, pattern, tags, chains.length + 1, left);
    if (chain[0].count === 0) break;
    chains.push(chain);
    left -= chain[0].count;
    if (left < FEWEST_MATCHED) break;
    pattern = scoped(() => {
      const rest = { cells: allocate(at.CELL * (left + 1)), count: left };
      kernels.untagged(field.cells, tags, field.count, rest.cells);
      const sample = sampleOf(rest);
      const next = learnPattern(sample);
      const share = (next?.fitting ?? 0) / sample.length;
      return share >= LEAST_MATCHED && share * left >= FEWEST_MATCHED ? next : undefined;
    });
  }
  if (chains.length === 0) return undefined;
  return branchTo(chains, field, tags);
}

/** The chains, behind a column that leads each cell to its own and writes the cells that have none. */
function branchTo(chains: Column[][], field: Field, tags: Address): Column[] {
  for (const chain of chains) for (let i = 1; i < chain.length; i++) chain[i - 1].next = chain[i];
  if (chains[0][0].count === field.count) return chains[0];
  const odd = { cells: allocate(at.CELL * field.count), count: field.count };
  kernels.emptyTagged(field.cells, tags, field.count, odd.cells);
  const { words, tagOf } = branching(field, odd, tags);
  words.links = times(words.entries, (entry) => chains[tagOf(entry) - 1]?.[0]);
  return [words, ...chains.flat()];
}

/** Judged on a stretch from the middle. */
function bitsAsNumbers(field: Field, pattern: Pattern): number {
  const count = Math.min(field.count, STRETCH);
  const stretch = { ...field, cells: field.cells + at.CELL * ((field.count - count) >> 1), count };
  const bitsOf = (column: Column): number => {
    if (column.kind === "floats") return sum(column.tapes, ({ bits }) => bits);
    return column.kind === "words"
      ? quickWordBits(column)
      : column.kind === "numbers"
        ? quickNumberBits(column)
        : 0;
  };
  return scoped(() => {
    const columns = asNumbers(stretch, pattern);
    return columns ? (sum(columns, bitsOf) * field.count) / count : Infinity;
  });
}

function columnsOf(field: Field, joinsLetters: boolean): Column[] {
  const { cells, count } = field;
  const sample = sampleOf(field);
  const distinct = new Set(sample.map(({ address, length }) => kernels.hashOf(address, length))).size;
  const few =
    distinct <= FEW_WORDS && distinct <= sample.length / 2
      ? internCells(field, field, 0, FEW_WORDS)
      : undefined;
  if (few?.entries === 1) return [{ kind: "literal", field, cells, count, suffix: [cellAt(field, 0)] }];
  if (few) return [few];

  const letters = joinsLetters && distinct > NEARLY_ALL * sample.length ? groupLength(field) : 0;
  if (letters > 0) {
    const tags = allocateZeros(4 * count);
    return branchTo([letterColumns(field, letters, tags, 1)], field, tags);
  }

  const learnt = learnPattern(sample);
  const pattern = learnt && learnt.fitting >= LEAST_MATCHED * sample.length ? learnt : undefined;
  const isClear =
    pattern && pattern.fitting > NEARLY_ALL * sample.length && distinct > NEARLY_ALL * sample.length;
  const words = isClear ? undefined : internCells(field, field, 0);
  const numbers =
    pattern && (!words || bitsAsNumbers(field, pattern) < quickWordBits(words)) && asNumbers(field, pattern);
  if (numbers) return numbers;
  return [
    words && words.entries <= MOST_DISTINCT * count
      ? words
      : { kind: "text", field, cells, count, suffix: [] },
  ];
}

/**
 * A literal that only one column leads to becomes part of that one's suffix, which saves the decoder a visit. But the
 * walk may have to end just before `unreached`.
 */
function withoutDetours(graph: Column[], unreached: Column): Column[] {
  const ways = new Map<Column | undefined, number>([graph[0], unreached].map((column) => [column, 2]));
  for (const column of graph) {
    const links = column.kind === "words" && column.links;
    for (const target of links || [column.next]) ways.set(target, (ways.get(target) ?? 0) + (links ? 2 : 1));
  }
  const isDetour = (column: Column): boolean => column.kind === "literal" && ways.get(column) === 1;
  const kept = graph.filter((column) => !isDetour(column));
  for (const column of kept) {
    for (let { next } = column; next && isDetour(next); { next } = next) {
      column.suffix.push(...next.suffix);
      column.next = next.next;
    }
  }
  return kept;
}

/** All the columns, linked; or undefined if they are too many. The first is where the walk starts. */
export function buildGraph(
  { fields, opening, first, last }: Fields,
  joinsLetters: boolean,
): Column[] | undefined {
  const start: Column = { kind: "literal", field: undefined, cells: 0, count: 0, suffix: [opening] };
  const inner = new Map(Array.from(fields, ([number, field]) => [number, columnsOf(field, joinsLetters)]));
  const entryOf = (number: number): Column => inner.get(number)?.[0] ?? start;
  const graph: Column[] = [start];
  for (const [number, field] of fields) {
    const columns = inner.get(number) ?? [];
    const { after } = field;
    const isFixed = "gap" in after;
    let exit: Column;
    if (isFixed) {
      exit = {
        kind: "literal",
        field: undefined,
        cells: 0,
        count: 0,
        suffix: [after.gap],
        next: entryOf(after.follower),
      };
    } else {
      const { words, tagOf } = branching(field, { cells: after.gaps, count: field.count }, after.followers);
      words.links = times(words.entries, (entry) => entryOf(tagOf(entry)));
      exit = words;
    }
    let isExitUsed = !isFixed;
    for (const column of columns) {
      if (column.kind === "words" && column.links) {
        isExitUsed ||= column.links.includes(undefined);
        column.links = column.links.map((link) => link ?? exit);
      } else if (!column.next) {
        if (isFixed) column.suffix.push(after.gap);
        column.next = isFixed ? exit.next : exit;
      }
    }
    graph.push(...columns, ...(isExitUsed ? [exit] : []));
    if (graph.length > MAX_COLUMNS) return undefined;
  }
  start.next = entryOf(first);
  const end = fields.get(last)?.after;
  return withoutDetours(graph, end && "gap" in end ? entryOf(end.follower) : start);
}
