// Giving each symbol a context, and merging contexts into as few tables as are worth their cost.
import { type Address, heap, kernels } from "../kernels/index.js";
import {
  CLUSTER_COUNTS,
  CONTEXT_MAP,
  HISTOGRAM_BYTES,
  LANES,
  PAIR_COUNTS,
  ZERO_COUNTS,
} from "../kernels/layout.js";
import type { ModelSettings } from "./settings.js";
import { tablesAllowed } from "./table-limits.js";

/**
 * At order 1 a symbol cannot be decoded before its predecessor, so each lane takes its own stretch of the block.
 * This deals the stretches into LANES in coding order, where a symbol's context lies `lanes` bytes before it.
 */
export function toCodingOrder(bytes: Address, length: number, lanes: number): void {
  const whole = length - (length % lanes);
  kernels.mergePlanes(bytes, LANES, lanes, whole / lanes);
  heap.copyWithin(LANES + whole, bytes + whole, bytes + length);
}

export function fromCodingOrder(bytes: Address, length: number, lanes: number): void {
  const whole = length - (length % lanes);
  kernels.splitPlanes(LANES, bytes, lanes, whole / lanes);
  heap.copyWithin(bytes + whole, LANES + whole, LANES + length);
}

/** Contexts merged into tables. The map is in CONTEXT_MAP, and the tables' counts are at `counts`. */
export interface Clustering {
  tables: number;
  counts: Address;
  /** Estimated, tables included. */
  bits: number;
}

/** The r that the number of tables must leave room for, unless one is asked for. */
const USUAL_TABLE_LOG = 10;
const SHORT_BLOCK_TABLE_LOG = 8;
/** A table's entry in the map, and its own header. */
const TABLE_BITS = 24;

const countsOf = (context: number): Address => PAIR_COUNTS + context * HISTOGRAM_BYTES;
const clusterCounts = (cluster: number): Address => CLUSTER_COUNTS + cluster * HISTOGRAM_BYTES;

/** The contexts that occur, commonest first. */
function rankContexts(): number[] {
  const keys: number[] = [];
  for (let context = 0; context < 256; context++) {
    const total = kernels.totalCount(countsOf(context));
    if (total > 0) keys.push(total * 256 + context);
  }
  return Array.from(Uint32Array.from(keys).sort().reverse(), (key) => key & 255);
}

/** One pass: each context joins the closest cluster so far, unless a table of its own saves more than `price`. */
function gather(contexts: number[], limit: number, price: number, clusterOf: Int16Array): void {
  const bits: number[] = [];
  for (const context of contexts) {
    const counts = countsOf(context);
    const alone = kernels.codedBits(counts);
    let cluster = kernels.closestCluster(counts, bits.length);
    const merged = bits.length === 0 ? Infinity : kernels.mergedBits(counts, clusterCounts(cluster));
    if (bits.length === 0 || (bits.length < limit && merged - bits[cluster] - alone > price)) {
      cluster = bits.push(alone) - 1;
      kernels.addCounts(clusterCounts(cluster), ZERO_COUNTS, counts);
    } else {
      bits[cluster] = merged;
      kernels.addCounts(clusterCounts(cluster), clusterCounts(cluster), counts);
    }
    kernels.priceCluster(cluster);
    clusterOf[context] = cluster;
  }
}

/** Moves each context to the cluster that is closest now that all have formed. */
function reassign(contexts: number[], clusterOf: Int16Array): void {
  const clusters = Math.max(...clusterOf) + 1;
  for (const context of contexts) clusterOf[context] = kernels.closestCluster(countsOf(context), clusters);
}

/** Numbers the clusters in order of first use, sums their counts afresh, and fills the map. */
function number(clusterOf: Int16Array): Clustering {
  const tableOf = new Map<number, number>();
  for (let context = 0, table = 0; context < 256; context++) {
    // A context that never occurs continues the run before it, which costs nothing.
    if (clusterOf[context] >= 0) {
      const known = tableOf.get(clusterOf[context]);
      table = known ?? tableOf.size;
      tableOf.set(clusterOf[context], table);
      const counts = clusterCounts(table);
      kernels.addCounts(counts, known === undefined ? ZERO_COUNTS : counts, countsOf(context));
    }
    heap[CONTEXT_MAP + context] = table;
  }
  let bits = 0;
  for (let table = 0; table < tableOf.size; table++)
    bits += kernels.codedBits(clusterCounts(table)) + TABLE_BITS;
  return { tables: tableOf.size, counts: CLUSTER_COUNTS, bits };
}

export function clusterContexts(
  symbols: Address,
  contexts: Address,
  count: number,
  settings: ModelSettings,
): Clustering {
  kernels.countPairs(symbols, contexts, count);
  const tableLog = settings.tableLog ?? (count < 1 << 13 ? SHORT_BLOCK_TABLE_LOG : USUAL_TABLE_LOG);
  const limit = Math.max(1, tablesAllowed(count, tableLog));
  const price = TABLE_BITS + settings.effort.bitsPerSlot * (1 << tableLog);
  const ranked = rankContexts();
  const clusterOf = new Int16Array(256).fill(-1);
  gather(ranked, limit, price, clusterOf);
  if (settings.effort.exhaustive) reassign(ranked, clusterOf);
  return number(clusterOf);
}
