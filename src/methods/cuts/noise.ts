// Telling at a glance that a piece is 16-bit noise throughout, as the weights of a model are. Byte planes suit every
// part of it, and their blocks follow its changes of scale, so cuts would only cost time.
import type { Span } from "../../kernels/memory.js";
import { LAGS, meanOver, NOISY, type Probe, takeProbes } from "./probes.js";

const SHORTEST_PIECE = 1 << 20;
/** A third of the usual number, since a region inside a piece takes three of those. */
const PROBES = 32;
/** In bits for each byte. Chance gives about 0.15, and sound over 1. */
const MOST_LEAD = 0.25;

/** How far the closest lag stands above the even ones, which are all alike if no word tells of another. */
function leadOf({ closeness, peak }: Probe): number {
  let sum = 0;
  for (let lag = 2; lag <= LAGS; lag += 2) sum += closeness[lag - 1];
  return peak - sum / (LAGS / 2);
}

/** Every third probe of a long piece, and none of a short one. */
export function glanceAt(piece: Span): Probe[] {
  return piece.length < SHORTEST_PIECE ? [] : takeProbes(piece, [], PROBES);
}

export function isNoiseThroughout(glance: Probe[]): boolean {
  if (glance.length === 0 || glance.some(({ period }) => period === 0 || period % 2 === 1)) return false;
  return meanOver(glance, ({ peak }) => peak) < NOISY && meanOver(glance, leadOf) < MOST_LEAD;
}
