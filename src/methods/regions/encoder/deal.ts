// Copying the values of binary records to their parts, as grouping.ts decides, and writing the list that undoes that.
import type { ParsedRecords } from "../../../analysis/records/index.js";
import { sum } from "../../../base/lists.js";
import { type Address, allocate, allocateZeros, copyIn, heap32, type Span } from "../../../base/memory.js";
import { MOST_PARTS } from "../format.js";
import { kernels } from "../generated/encoder.js";
import { LENGTH_CLASSES } from "../groups.js";
import { joiningRule, type PartContent, partsForField } from "./grouping.js";
import { BY_FIELD } from "./tuning.js";

export interface Dealt {
  list: Span;
  parts: (Span & { content: PartContent })[];
  /** The last part, with all that belongs to no other. */
  leftOver: Span;
}

/** The kernels take this many bytes of values in a call, so that V8 can swap in optimised code. */
const SLICE = 1 << 16;

/** Calls a kernel on each slice, with its result for the slice before. Returns its last result. */
function inSlices(
  { address, length }: Span,
  first: Address,
  call: (from: Address, to: Address, previous: Address) => Address,
): Address {
  const end = address + length;
  let result = first;
  for (let from = address; from < end; from += SLICE)
    result = call(from, Math.min(from + SLICE, end), result);
  return result;
}

/**
 * The list numbers the parts from `firstPart`. Undefined if no field is worth a part, or if the list would be longer than
 * the input, which the format forbids. The values are overwritten.
 */
export function dealValues(
  input: Span,
  { fields, values }: ParsedRecords,
  firstPart: number,
): Dealt | undefined {
  const leastPart = Math.max(BY_FIELD.leastPartBytes, BY_FIELD.leastPartShare * input.length);
  const rules = copyIn(fields.map((field) => joiningRule(field, fields, leastPart))).address;
  const groupCount = fields.length * LENGTH_CLASSES;
  // For each group, this first counts its bytes, and then names its part.
  const groupTable = allocateZeros(4 * groupCount);
  const groups = heap32.subarray(groupTable >> 2, (groupTable >> 2) + groupCount);
  const runsEnd = inSlices(values, values.address, (from, to, runs) =>
    kernels.joinValues(from, to, runs, rules, groupTable),
  );
  const runs = { address: values.address, length: runsEnd - values.address };

  const planned = fields
    .flatMap((field, index) => {
      const firstGroup = index * LENGTH_CLASSES;
      return partsForField(field, groups.subarray(firstGroup), leastPart).map((part) => ({
        ...part,
        firstGroup,
      }));
    })
    .sort((a, b) => b.length - a.length)
    .slice(0, MOST_PARTS - firstPart - 1);
  if (planned.length === 0) return undefined;
  groups.fill(firstPart + planned.length);
  planned.forEach(({ firstGroup, runLengths }, index) => {
    for (const runLength of runLengths) groups[firstGroup + runLength] = firstPart + index;
  });

  const parts = planned.map(({ length, content }) => ({ address: allocate(length), length, content }));
  const leftOverLength = input.length - sum(parts, ({ length }) => length);
  const leftOver = { address: allocate(leftOverLength), length: leftOverLength };
  const cursors = allocate(4 * MOST_PARTS);
  const starts = [...parts, leftOver].map(({ address }) => address);
  heap32.set(starts, (cursors >> 2) + firstPart);
  const listStart = allocate(runs.length);
  kernels.beginDealing(input.address);
  const listEnd = inSlices(runs, listStart, (from, to, entry) =>
    kernels.dealRuns(from, to, entry, groupTable, cursors),
  );
  const list = { address: listStart, length: listEnd - listStart };
  return list.length <= input.length ? { list, parts, leftOver } : undefined;
}
