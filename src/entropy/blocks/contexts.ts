// Giving each symbol a context, and merging contexts into as few tables as are worth their cost.
import { type Address, allocate, heap, scoped } from "../../base/memory.js";
import { HISTOGRAM_BYTES } from "./addresses.js";
import { kernels } from "./generated/encoder.js";
import type { BlockSettings } from "./settings.js";
import { tablesAllowed } from "./table-limits.js";

/** A histogram for each table, end to end at `counts`, and if there are several, the table of each context. */
export interface Histograms {
  tables: number;
  counts: Address;
  map: Address;
}

export interface Clustering extends Histograms {
  /** Estimated, tables included. */
  bits: number;
}

/** The r that the number of tables must leave room for, unless one is asked for. */
const USUAL_TABLE_LOG = 10;
const SHORT_BLOCK_TABLE_LOG = 8;
/** A table's entry in the map, and its own header. */
const TABLE_BITS = 24;
/** A table of its own seldom saves more bits on a symbol, so a rare context just joins the closest. */
const MOST_GAIN = 2;

const nth = (histograms: Address, index: number): Address => histograms + index * HISTOGRAM_BYTES;

/** Adds `counts` to `sum`, or starts the sum with them. */
function accumulate(sum: Address, counts: Address, first: boolean): void {
  if (first) heap.copyWithin(sum, counts, counts + HISTOGRAM_BYTES);
  else kernels.addCounts(sum, sum, counts);
}

/** The counts of each context, room for those of each cluster, and the cluster of each context that occurs. */
interface Grouping {
  pairs: Address;
  clusters: Address;
  clusterOf: Int16Array;
}

/** The contexts that occur, commonest first. */
function rankContexts(pairs: Address): number[] {
  const keys: number[] = [];
  for (let context = 0; context < 256; context++) {
    const total = kernels.totalCount(nth(pairs, context));
    if (total > 0) keys.push(total * 256 + context);
  }
  return Array.from(Uint32Array.from(keys).sort().reverse(), (key) => key & 255);
}

/** One pass: each context joins the closest cluster so far, unless a table of its own saves more than `price`. */
function gather(
  contexts: number[],
  limit: number,
  price: number,
  { pairs, clusters, clusterOf }: Grouping,
): void {
  const bits: number[] = [];
  for (const context of contexts) {
    const counts = nth(pairs, context);
    let cluster = kernels.closestCluster(counts, bits.length);
    clusterOf[context] = cluster;
    if (bits.length > 0 && MOST_GAIN * kernels.totalCount(counts) < price) continue;
    const alone = kernels.codedBits(counts);
    const merged = bits.length === 0 ? Infinity : kernels.mergedBits(counts, nth(clusters, cluster));
    if (bits.length === 0 || (bits.length < limit && merged - bits[cluster] - alone > price)) {
      cluster = bits.push(alone) - 1;
      accumulate(nth(clusters, cluster), counts, true);
    } else {
      bits[cluster] = merged;
      accumulate(nth(clusters, cluster), counts, false);
    }
    kernels.priceCluster(cluster, nth(clusters, cluster));
    clusterOf[context] = cluster;
  }
}

/** Moves each context to the cluster that is closest now that all have formed. */
function reassign(contexts: number[], { pairs, clusterOf }: Grouping): void {
  const clusters = Math.max(...clusterOf) + 1;
  for (const context of contexts) clusterOf[context] = kernels.closestCluster(nth(pairs, context), clusters);
}

/** Numbers the clusters in order of first use, sums their counts afresh, and fills the map. */
function number({ pairs, clusters, clusterOf }: Grouping, map: Address): Clustering {
  const tableOf = new Map<number, number>();
  for (let context = 0, table = 0; context < 256; context++) {
    // A context that never occurs continues the run before it, which costs nothing.
    if (clusterOf[context] >= 0) {
      const known = tableOf.get(clusterOf[context]);
      table = known ?? tableOf.size;
      tableOf.set(clusterOf[context], table);
      accumulate(nth(clusters, table), nth(pairs, context), known === undefined);
    }
    heap[map + context] = table;
  }
  let bits = 0;
  for (let table = 0; table < tableOf.size; table++)
    bits += kernels.codedBits(nth(clusters, table)) + TABLE_BITS;
  return { tables: tableOf.size, counts: clusters, map, bits };
}

export function clusterContexts(
  symbols: Address,
  contexts: Address,
  count: number,
  settings: BlockSettings,
): Clustering {
  const tableLog = settings.tableLog ?? (count < 1 << 13 ? SHORT_BLOCK_TABLE_LOG : USUAL_TABLE_LOG);
  const limit = Math.max(1, tablesAllowed(count, tableLog));
  const price = TABLE_BITS + settings.effort.bitsPerSlot * (1 << tableLog);
  const clusters = allocate(limit * HISTOGRAM_BYTES);
  const map = allocate(256);
  return scoped(() => {
    const grouping = {
      pairs: allocate(256 * HISTOGRAM_BYTES),
      clusters,
      clusterOf: new Int16Array(256).fill(-1),
    };
    kernels.countPairs(symbols, contexts, count, grouping.pairs);
    const ranked = rankContexts(grouping.pairs);
    gather(ranked, limit, price, grouping);
    if (settings.effort.exhaustive) reassign(ranked, grouping);
    return number(grouping, map);
  });
}
