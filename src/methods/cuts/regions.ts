// Grouping the probes of a piece into regions of one nature: first by the size of their records, then by how the
// bytes of a record behave, then by the width of their rows. Loudness and brightness drift within a file, so none of
// the three goes by size alone.
import { type Address, allocate, type Span } from "../../kernels/memory.js";
import { kernels } from "./generated/cuts.js";
import { floatsAt, LAGS, NOISY, type Probe, WINDOW } from "./probes.js";

export interface Region {
  probes: Probe[];
  /** The size of its records, and the distance that tells it from its neighbours. Both are 0 without records. */
  period: number;
  lag: number;
}

/** A probe that does not fit its region at all costs 1, and a new region this much. */
const PERIOD_SWITCH = 1.3;
/** In bits for each byte, as is the rest. */
const CHANCE = 0.25;
const CLEAR_CONTRAST = 0.6;
const ROW_SWITCH = 4;
/** A row counts only if the row above is nearly as close as the record before. */
const ROW_SHORTFALL = 0.3;
const LONGEST_ROW = 1 << 13;
const ROW_SEARCHES = 3;
/** The bytes of a record have changed if they differ by this, and by this many times their usual wavering. */
const LEAST_JUMP = 0.7;
const JUMP_OVER_WAVERING = 3.5;
/** Probes on each side of a jump. */
const SIDE = 4;

/** Labels the probes so that their costs, and that of each change of label, are least. Returns the runs. */
function runsOf(
  probes: Probe[],
  labels: number[],
  switching: number,
  cost: (probe: Probe, label: number) => number,
): { probes: Probe[]; label: number }[] {
  if (labels.length === 1) return [{ probes, label: labels[0] }];
  type Path = { total: number; label: number; start: number; before?: Path };
  const cheapest = (paths: Path[]): Path =>
    paths.reduce((best, next) => (next.total < best.total ? next : best));
  const paths = labels.map((label): Path => ({ total: 0, label, start: 0 }));
  probes.forEach((probe, start) => {
    const before = { ...cheapest(paths) };
    for (const path of paths) {
      if (before.total + switching < path.total)
        Object.assign(path, { total: before.total + switching, start, before });
      path.total += cost(probe, path.label);
    }
  });
  const runs = [];
  for (
    let path: Path | undefined = cheapest(paths), end = probes.length;
    path;
    end = path.start, path = path.before
  )
    runs.unshift({ probes: probes.slice(path.start, end), label: path.label });
  return runs;
}

function misfit({ closeness, peak, contrast }: Probe, label: number): number {
  if (closeness.length === 0) return label === 0 ? 0 : 1;
  // Having no records explains as much as chance does. A faint contrast says little either way.
  const none = peak - contrast + CHANCE;
  const shortfall = Math.max(peak, none) - (label === 0 ? none : closeness[label - 1]);
  return Math.min(1, shortfall / Math.max(contrast, CLEAR_CONTRAST));
}

function byPeriod(probes: Probe[]): Region[] {
  const periods = [...new Set(probes.map(({ period }) => period))];
  return runsOf(probes, periods, PERIOD_SWITCH, misfit).map(({ probes, label }) => ({
    probes,
    period: label,
    lag: label,
  }));
}

/** The closeness of each byte of a record. Places are counted from `origin`, so that a shift shows. */
function profileOf({ address }: Probe, period: number, origin: Address): Float32Array {
  const means = allocate(4 * period);
  kernels.closenessByPhase(
    address - ((address - origin) % period),
    Math.floor(WINDOW / period),
    period,
    means,
  );
  return floatsAt(means, period);
}

function meanOf(profiles: Float32Array[]): Float32Array {
  return profiles[0].map(
    (_, place) => profiles.reduce((sum, profile) => sum + profile[place], 0) / profiles.length,
  );
}

function distance(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let place = 0; place < a.length; place++) sum += Math.abs(a[place] - b[place]);
  return sum / a.length;
}

/** Whether the profiles before `at` are alike, and those from it on, but not the two. */
function jumpsAt(profiles: Float32Array[], at: number): boolean {
  if (distance(profiles[at - 1], profiles[at]) < LEAST_JUMP) return false;
  const sides = [profiles.slice(Math.max(0, at - SIDE), at), profiles.slice(at, at + SIDE)];
  const means = sides.map(meanOf);
  const waverings = sides.flatMap((side, i) => side.map((profile) => distance(profile, means[i])));
  const wavering = waverings.reduce((sum, next) => sum + next) / (waverings.length - 2);
  return distance(means[0], means[1]) > Math.max(LEAST_JUMP, JUMP_OVER_WAVERING * wavering);
}

function byProfile(region: Region, piece: Span): Region[] {
  const { probes, period } = region;
  if (period === 0) return [region];
  const profiles = probes.map((probe) => profileOf(probe, period, piece.address));
  const starts = [0];
  for (let at = 2; at + 2 <= probes.length; at++) {
    if (at - starts[starts.length - 1] >= 2 && jumpsAt(profiles, at)) starts.push(at);
  }
  return starts.map((start, i) => ({ ...region, probes: probes.slice(start, starts[i + 1]) }));
}

function byRow(region: Region, piece: Span): Region[] {
  const { period } = region;
  const deep = region.probes.filter(({ address }) => address - piece.address >= LONGEST_ROW);
  if (period === 0 || period > 8 || deep.length < 4 * ROW_SEARCHES) return [region];
  if (deep.every(({ peak }) => peak < NOISY)) return [region];
  const gain = ({ address }: Probe, lag: number): number =>
    address - piece.address < lag
      ? 0
      : kernels.closeness(address, WINDOW, lag) - kernels.closeness(address, WINDOW, period);
  const rows = new Set<number>();
  for (let i = 0; i < ROW_SEARCHES; i++) {
    const index = Math.floor(((i + 0.5) * deep.length) / ROW_SEARCHES);
    const works = (row: number): boolean =>
      [-1, 0, 1].every((near) => gain(deep[index + near], row) > -ROW_SHORTFALL);
    if ([...rows].some((row) => gain(deep[index], row) > ROW_SHORTFALL)) continue;
    const row = kernels.closestLag(deep[index].address, WINDOW / 4, LAGS * period, LONGEST_ROW, period);
    if (works(row)) rows.add(row);
  }
  if (rows.size < 2) return [region];
  const runs = runsOf(region.probes, [...rows], ROW_SWITCH, (probe, row) => -gain(probe, row));
  return runs.map(({ probes, label }) => ({ probes, period, lag: label }));
}

export function findRegions(probes: Probe[], piece: Span): Region[] {
  return byPeriod(probes)
    .flatMap((region) => byProfile(region, piece))
    .flatMap((region) => byRow(region, piece));
}
