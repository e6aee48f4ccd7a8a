// Where one long stretch of an input gives way to another, as a few probes show. A model of records fits any data that is
// smooth enough, so a region that was only grown could run on into the next member of an archive.

import { spread } from "../base/lists.js";
import { type Address, type Span, scoped } from "../base/memory.js";
import { FAINT, type Kind, LAGS, likeness, modelAt, periodAt, WINDOW } from "./windows.js";

export interface Probe {
  address: Address;
  /** Undefined where there are no records. */
  kind: Kind | undefined;
  bits: number;
}

const MOST_PROBES = 48;
const LEAST_SPACING = 1 << 13;
/** A change needs this many probes that agree on one side, and as many on the other that are none of them like those. */
const SIDE = 3;
/** Profiles with a lesser cosine are of different things. */
const LEAST_LIKENESS = 0.7;
/** A window whose bytes cost less than this is padding or background, which goes with anything. */
const BLANK = 0.5;

function probeAt(address: Address, end: Address): Probe {
  const period = periodAt(address);
  const { kind, bits } = scoped(() => modelAt(address, period || 1, end));
  return { address, kind: period > 0 ? kind : undefined, bits };
}

export function takeProbes({ address, length }: Span): Probe[] {
  const count = Math.min(MOST_PROBES, Math.floor(length / LEAST_SPACING));
  return spread(length, count, WINDOW + LAGS).map((start) => probeAt(address + start, address + length));
}

function areAlike(one: Probe, other: Probe): boolean {
  if (!one.kind || one.kind.period !== other.kind?.period) return one.kind === other.kind;
  return (
    Math.min(one.bits, other.bits) > FAINT || likeness(one.kind, other.kind.profile, 0) >= LEAST_LIKENESS
  );
}

/** The kind of an input that is long enough for all its probes, if they agree. A few may take two records for one. */
export function soleKind(probes: Probe[]): Kind | undefined {
  const first = probes.length === MOST_PROBES ? probes[1] : undefined;
  if (!first?.kind) return undefined;
  const strays = probes.filter((probe) => !areAlike(first, probe));
  const doubled = 2 * first.kind.period;
  return strays.length <= SIDE && strays.every(({ kind }) => kind?.period === doubled)
    ? first.kind
    : undefined;
}

/** Where the data at `known` ends, on the way to `other`. */
function edgeBetween(known: Probe, other: Probe, end: Address): Address {
  let [inside, outside] = [known.address, other.address];
  while (Math.abs(outside - inside) > LAGS) {
    const middle = probeAt((inside + outside) >> 1, end);
    if (areAlike(known, middle)) inside = middle.address;
    else outside = middle.address;
  }
  return inside + WINDOW / 2;
}

/** In order. */
export function findChanges(all: Probe[], { address, length }: Span): Address[] {
  const probes = all.filter(({ bits }) => bits >= BLANK);
  const standsApart = (side: Probe[], others: Probe[]): boolean =>
    side.length === SIDE &&
    side.every((probe) => areAlike(side[0], probe)) &&
    !others.some((probe) => areAlike(side[0], probe));
  const changes: Address[] = [];
  for (let at = 2; at + 2 <= probes.length; at++) {
    const [before, after] = [probes.slice(Math.max(0, at - SIDE), at).reverse(), probes.slice(at, at + SIDE)];
    const [known, other] =
      before[0].kind && standsApart(before, after)
        ? [before, after]
        : after[0].kind && standsApart(after, before)
          ? [after, before]
          : [];
    if (known && other) changes.push(edgeBetween(known[0], other[0], address + length));
  }
  return changes;
}
