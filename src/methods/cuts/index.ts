// Cutting a piece where its data changes nature, so that each part can have a method of its own: between
// the members of an archive and their headers, or the tables of one file. Only records are cut from what lies beside them.
// Other changes are left to the blocks, which lose no repeats by it.
import { type Address, allocate, heap32, type Span, scoped } from "../../kernels/memory.js";
import { kernels } from "./generated/cuts.js";
import { glanceAt, isNoiseThroughout } from "./noise.js";
import { meanOver, type Probe, takeProbes, WINDOW } from "./probes.js";
import { findRegions, type Region } from "./regions.js";

interface Cut {
  address: Address;
  /** The bits that it is expected to save, before the repeats that it severs. */
  gain: number;
}

const SHORTEST_PIECE = 1 << 15;
/** What a method of their own saves on records, as a share of their size. */
const GAIN_SHARE = 0.15;
/** A chunk's fields and tables. */
const CHUNK_BITS = 2000;
/** Each chunk takes a contest, so records are cut from other data only for this gain for each byte of the piece. */
const LEAST_GAIN = 0.02;
/** A header between two regions becomes a chunk if that saves this much. */
const HEADER_BITS = 400;
/** One crossing stands for 256 bytes, each of which would then take about two bits more. */
const CROSSING_BITS = 512;
const CROSSING_TABLE_BYTES = 4 << 14;
/** A boundary is found on an eighth of the bytes, and then on all that lie near. */
const ROUGH_STEP = 512;
const FINE_STEP = 64;
const NEAR = 1 << 11;
/** A model learns from this many records, or bytes if that is more. */
const TRAINING_RECORDS = 128;
const TRAINING_BYTES = 1 << 12;

function clamp(address: Address, piece: Span, margin: number): Address {
  return Math.min(Math.max(address, piece.address + margin), piece.address + piece.length);
}

/** The arguments that stand for a model of the region, trained on one side of `edge`. */
function modelOf(
  { period, lag }: Region,
  edge: Address,
  direction: 1 | -1,
  piece: Span,
): [Address, number, number] {
  const places = Math.max(period, 1);
  const far = edge + direction * Math.max(TRAINING_BYTES, TRAINING_RECORDS * places);
  const [from, to] = [Math.min(edge, far), Math.max(edge, far)].map((address) => clamp(address, piece, lag));
  const model = allocate(256 * places);
  kernels.trainModel(from, to, lag, places, allocate(512 * places), model);
  return [model, lag, places];
}

/** Where the first region ends and the second starts. A header may lie between. */
function boundaryOf(left: Region, right: Region, piece: Span): Address[] {
  // The probes next to a boundary may straddle it, or be on the wrong side.
  const inner = (probes: Probe[]): Address => probes[Math.min(1, probes.length - 1)].address;
  const [from, to] = [inner([...left.probes].reverse()) + WINDOW, inner(right.probes)];
  const models = [...modelOf(left, from, -1, piece), ...modelOf(right, to, 1, piece)] as const;
  const first = clamp(from, piece, Math.max(left.lag, right.lag));
  const rough = kernels.findBoundary(first, to, ...models, HEADER_BITS, ROUGH_STEP);
  const near = Math.max(first, kernels.middleStart() - NEAR);
  const start = kernels.findBoundary(near, Math.min(to, rough + NEAR), ...models, HEADER_BITS, FINE_STEP);
  if (left.period === 0) return [start];
  return right.period === 0 ? [kernels.middleStart()] : [kernels.middleStart(), start];
}

function recordBits({ probes, period }: Region): number {
  if (period === 0) return Infinity;
  const bitsPerByte = 8 - meanOver(probes, ({ peak }) => peak);
  const spanned = probes[probes.length - 1].address - probes[0].address;
  return (bitsPerByte * spanned * probes.length) / Math.max(1, probes.length - 1);
}

function likelyCuts(piece: Span): Cut[] {
  const glance = glanceAt(piece);
  if (isNoiseThroughout(glance)) return [];
  const probes = takeProbes(piece, glance);
  if (probes.every(({ period }) => period === 0)) return [];
  const regions = findRegions(probes, piece);
  const cuts: Cut[] = [];
  regions.slice(1).forEach((right, i) => {
    const gain = GAIN_SHARE * Math.min(recordBits(regions[i]), recordBits(right)) - CHUNK_BITS;
    if (gain <= (regions[i].period > 0 && right.period > 0 ? 0 : LEAST_GAIN * piece.length)) return;
    for (const address of scoped(() => boundaryOf(regions[i], right, piece))) {
      if (address > (cuts.at(-1)?.address ?? piece.address)) cuts.push({ address, gain });
    }
  });
  return cuts;
}

function worthTheirRepeats(cuts: Cut[], { address, length }: Span): Cut[] {
  const [places, crossings] = [0, 1].map(() => allocate(4 * (cuts.length + 1)) >> 2);
  heap32.set([...cuts.map((cut) => cut.address), address + length], places);
  heap32.fill(0, crossings, crossings + cuts.length);
  kernels.countCrossings(
    address,
    address + length,
    4 * places,
    4 * crossings,
    allocate(CROSSING_TABLE_BYTES),
  );
  return cuts.filter(({ gain }, i) => gain > CROSSING_BITS * heap32[crossings + i]);
}

/** The parts of a piece, in order. */
export function cutPiece(piece: Span): Span[] {
  if (piece.length < SHORTEST_PIECE) return [piece];
  const cuts = scoped(() => {
    const likely = likelyCuts(piece);
    return likely.length > 0 ? worthTheirRepeats(likely, piece) : [];
  });
  const edges = [piece.address, ...cuts.map(({ address }) => address), piece.address + piece.length];
  return edges.slice(1).map((end, i) => ({ address: edges[i], length: end - edges[i] }));
}
