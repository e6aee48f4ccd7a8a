// Deciding what a field holds (a constant, words, text, letters or numbers), and making its columns.
import { CELL } from "../../../analysis/text/addresses.js";
import { type Cells, cellAt, type TextField } from "../../../analysis/text/fields.js";
import { spread, sum } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, heap32, scoped, tentatively } from "../../../base/memory.js";
import { groupLength, letterColumns } from "./characters.js";
import { kernels } from "./generated/encoder.js";
import type { Floats, GraphColumn, Tape, Words } from "./graph.js";
import { quickNumberBits } from "./numbers.js";
import { GROUP_BYTES } from "./pattern-layout.js";
import { learnPattern, type Pattern } from "./patterns.js";
import { KINDS, sampleSize } from "./tuning.js";
import { branchingWords, internCells, quickWordBits } from "./words.js";

/** Pairs of neighbouring cells, from all over the list. */
function sampleOf(list: Cells): Cells {
  if (list.count <= KINDS.sample.least) return list;
  const pairs = sampleSize(list.count, KINDS.sample) >> 1;
  const cells = allocate(2 * CELL * pairs);
  // The last pair is always in it, since a rising number has its most digits there.
  [...spread(list.count - 2, pairs - 1, 2), list.count - 2].forEach((index, pair) => {
    const [from, to] = [(list.cells + CELL * index) >> 2, (cells + 2 * CELL * pair) >> 2];
    for (let word = 0; word < CELL / 2; word++) heap32[to + word] = heap32[from + word];
  });
  return { cells, count: 2 * pairs };
}

/** Lays a pattern out for the kernel: see pattern-layout.ts. */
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

/** Tags the cells that match, among the `left` that have no tag yet. Returns the chain of columns that writes them. */
function applyPattern(
  field: TextField,
  pattern: Pattern,
  tags: Address,
  tag: number,
  left: number,
): GraphColumn[] {
  const { numbers, suffix, isFloat } = pattern;
  const cells = allocate(CELL * left);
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
  if (!isFloat) {
    return numbers.map((pieces, i) => {
      const isLast = i === numbers.length - 1;
      return {
        kind: "numbers",
        field,
        cells,
        count,
        suffix: isLast ? [suffix] : [],
        values: values[i],
        pieces,
      };
    });
  }
  const [[{ prefix, point }]] = numbers;
  const tapes: Floats["tapes"] = [
    { holds: "f32", address: values[0], length: 4 * count },
    ...([4, 5].map(
      (offset): Tape => ({
        holds: "symbols",
        address: values[0] + offset * left,
        length: count,
      }),
    ) as [Tape, Tape]),
  ];
  const floats: GraphColumn = { kind: "floats", field, cells, count, suffix: [suffix], point, tapes };
  return prefix.length > 0 ? [{ kind: "literal", field, cells, count, suffix: [prefix] }, floats] : [floats];
}

/** Links each chain. Unless one has all the cells, a column of words leads each cell to its chain, or else writes it. */
function branchTo(chains: GraphColumn[][], field: TextField, tags: Address): GraphColumn[] {
  for (const chain of chains) for (let i = 1; i < chain.length; i++) chain[i - 1].next = chain[i];
  if (chains[0][0].count === field.count) return chains[0];
  const unmatched = { cells: allocate(CELL * field.count), count: field.count };
  kernels.emptyTagged(field.cells, tags, field.count, unmatched.cells);
  const words = branchingWords(field, unmatched, tags, (tag) => chains[tag - 1]?.[0]);
  return [words, ...chains.flat()];
}

/** The pattern of the commonest kind among the `left` cells that have no tag, if it is worth its columns. */
function nextPattern(field: TextField, tags: Address, left: number): Pattern | undefined {
  if (left < KINDS.fewestMatched) return undefined;
  const rest = { cells: allocate(CELL * (left + 1)), count: left };
  kernels.untagged(field.cells, tags, field.count, rest.cells);
  const pattern = learnPattern(sampleOf(rest));
  const share = pattern?.share ?? 0;
  return share >= KINDS.leastMatched && share * left >= KINDS.fewestMatched ? pattern : undefined;
}

/** Undefined if no cell matches the first pattern after all. */
function asNumbers(field: TextField, first: Pattern): GraphColumn[] | undefined {
  const tags = allocateZeros(4 * field.count);
  const chains: GraphColumn[][] = [];
  let left = field.count;
  for (let pattern: Pattern | undefined = first; pattern && chains.length < KINDS.mostPatterns; ) {
    const chain = applyPattern(field, pattern, tags, chains.length + 1, left);
    if (chain[0].count === 0) break;
    chains.push(chain);
    left -= chain[0].count;
    pattern = scoped(() => nextPattern(field, tags, left));
  }
  return chains.length > 0 ? branchTo(chains, field, tags) : undefined;
}

function quickBits(column: GraphColumn): number {
  if (column.kind === "floats") return KINDS.floatBits * column.count;
  if (column.kind === "words") return quickWordBits(column);
  return column.kind === "numbers" ? quickNumberBits(column) : 0;
}

/** Judged on a stretch from the middle of the field. */
function bitsAsNumbers(field: TextField, pattern: Pattern): number {
  const count = sampleSize(field.count, KINDS.stretch);
  const stretch = { ...field, cells: field.cells + CELL * ((field.count - count) >> 1), count };
  return scoped(() => {
    const columns = asNumbers(stretch, pattern);
    return columns ? (sum(columns, quickBits) * field.count) / count : Infinity;
  });
}

/** The field as words, unless it would be smaller as numbers of this pattern. */
function wordsIfCheaper(field: TextField, pattern: Pattern | undefined): Words | undefined {
  const words = internCells(field, field, 0);
  return words && pattern && bitsAsNumbers(field, pattern) < quickWordBits(words) ? undefined : words;
}

/** The field is entered at the first column, and left from those that have no `next`. */
export function columnsOf(field: TextField, joinsLetters: boolean): GraphColumn[] {
  const { cells, count } = field;
  const sample = sampleOf(field);
  const distinct = scoped(() =>
    kernels.countDistinct(sample.cells, sample.count, allocate(4 * sample.count + 4)),
  );
  const seemFew = distinct <= Math.min(KINDS.fewWords, sample.count / 2);
  const few = seemFew ? tentatively(() => internCells(field, field, 0, KINDS.fewWords)) : undefined;
  if (few?.entries === 1) return [{ kind: "literal", field, cells, count, suffix: [cellAt(field, 0)] }];
  if (few) return [few];

  const seemDistinct = distinct > KINDS.nearlyAll * sample.count;
  const letters = joinsLetters && seemDistinct ? groupLength(field) : 0;
  if (letters > 0) {
    const tags = allocateZeros(4 * count);
    return branchTo([letterColumns(field, letters, tags, 1)], field, tags);
  }

  const learnt = scoped(() => learnPattern(sample));
  const pattern = learnt && learnt.share >= KINDS.leastMatched ? learnt : undefined;
  const areNumbers = pattern && pattern.share > KINDS.nearlyAll && seemDistinct;
  const words = areNumbers ? undefined : tentatively(() => wordsIfCheaper(field, pattern));
  const numbers = !words && pattern && asNumbers(field, pattern);
  if (numbers) return numbers;
  return words && words.entries <= KINDS.mostDistinct * count
    ? [words]
    : [{ kind: "text", field, cells, count, suffix: [] }];
}
