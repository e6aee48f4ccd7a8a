// Finding where one long stretch of an input gives way to another, from probes that are spread evenly over it. A model
// of records fits any data that is smooth enough, so without these a region could grow into the next member of an archive.

import { spread } from "../../base/lists.js";
import { type Address, type Span, scoped } from "../../base/memory.js";
import {
  BLANK_BITS,
  LAGS,
  LEAST_PROBE_SPACING,
  MOST_PROBES,
  PROBE_SIMILARITY,
  PROBES_PER_SIDE,
  WINDOW,
} from "./tuning.js";
import { modelAt, periodAt, type RecordPattern, similarity } from "./windows.js";

export interface Probe {
  address: Address;
  /** Undefined where there are no records. */
  pattern: RecordPattern | undefined;
  /** Roughly what a byte costs there. */
  bits: number;
}

function probeAt(address: Address, end: Address): Probe {
  const period = periodAt(address);
  const { pattern, bits } = scoped(() => modelAt(address, period || 1, end));
  return { address, pattern: period > 0 ? pattern : undefined, bits };
}

export function takeProbes({ address, length }: Span): Probe[] {
  const count = Math.min(MOST_PROBES, Math.floor(length / LEAST_PROBE_SPACING));
  return spread(length, count, WINDOW + LAGS).map((start) => probeAt(address + start, address + length));
}

/** Two probes that show no records agree too. */
function agree({ pattern: one }: Probe, { pattern: other }: Probe): boolean {
  if (!one || !other) return one === other;
  return one.period === other.period && similarity(one, other, 0) >= PROBE_SIMILARITY;
}

/**
 * The pattern of the whole input, if it has the full number of probes and they agree. That saves growing regions. A few
 * probes may show twice the period, and still count as agreeing.
 */
export function commonPattern(probes: Probe[]): RecordPattern | undefined {
  // The first probe may lie in a header.
  const reference = probes.length === MOST_PROBES ? probes[1] : undefined;
  if (!reference?.pattern) return undefined;
  const others = probes.filter((probe) => !agree(reference, probe));
  const doubled = 2 * reference.pattern.period;
  const areMistakes =
    others.length <= PROBES_PER_SIDE && others.every(({ pattern }) => pattern?.period === doubled);
  return areMistakes ? reference.pattern : undefined;
}

/** Bisects for where the data at `known` ends, on the way to `other`. */
function edgeBetween(known: Probe, other: Probe, end: Address): Address {
  let [inside, outside] = [known.address, other.address];
  while (Math.abs(outside - inside) > LAGS) {
    const middle = probeAt((inside + outside) >> 1, end);
    if (agree(known, middle)) inside = middle.address;
    else outside = middle.address;
  }
  return inside + WINDOW / 2;
}

/** Whether the probes on one side of a point all show the same records, and none on the other side does. */
function isDistinct(side: Probe[], otherSide: Probe[]): boolean {
  if (side.length < PROBES_PER_SIDE || !side[0].pattern) return false;
  const agreesWithSide = (probe: Probe): boolean => agree(side[0], probe);
  return side.every(agreesWithSide) && !otherSide.some(agreesWithSide);
}

/** The addresses at which the data changes, in order, each to within a window. */
export function findChanges(all: Probe[], { address, length }: Span): Address[] {
  const probes = all.filter(({ bits }) => bits >= BLANK_BITS);
  const changes: Address[] = [];
  for (let at = 2; at + 2 <= probes.length; at++) {
    // Each side is listed from the nearest probe outwards.
    const before = probes.slice(Math.max(0, at - PROBES_PER_SIDE), at).reverse();
    const after = probes.slice(at, at + PROBES_PER_SIDE);
    if (isDistinct(before, after)) changes.push(edgeBetween(before[0], after[0], address + length));
    else if (isDistinct(after, before)) changes.push(edgeBetween(after[0], before[0], address + length));
  }
  return changes;
}
