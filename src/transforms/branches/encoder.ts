// Choosing a branch filter for an input, and applying it.
import { allocate, bytesOf, copyIn, type Span, scoped } from "../../base/memory.js";
import { filterBranches } from "./filter.js";
import { NO_FILTER } from "./format.js";
import { kernels } from "./generated/encoder.js";

export function chooseFilter({ address, length }: Span): number {
  return scoped(() => kernels.chooseFilter(address, length, allocate(kernels.tableBytes())));
}

/** A filtered copy of the input, or the input itself if there is no filter. */
export function withAbsoluteBranches(input: Span, filter: number): Span {
  if (filter === NO_FILTER) return input;
  const copy = copyIn(bytesOf(input));
  filterBranches(copy, filter, 1);
  return copy;
}
