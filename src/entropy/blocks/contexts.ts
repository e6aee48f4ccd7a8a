// Grouping the 256 contexts of a block into clusters that share a table, so that each table is worth its cost.
import { times } from "../../base/lists.js";
import { type Address, allocate, heap, heap32, scoped } from "../../base/memory.js";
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

/** The format limits the slots of a block, so more tables mean smaller ones. This is the r that they must leave room for. */
const USUAL_TABLE_LOG = 10;
const SHORT_BLOCK_TABLE_LOG = 8;
const SHORT_BLOCK = 1 << 13;
/** A table's entry in the map, and its own header. */
const TABLE_BITS = 24;
/** A table of its own seldom saves more bits than this on each symbol. A context too rare to pay even so is not priced. */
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
  clusterOf: number[];
}

/** The contexts that occur, commonest first. */
function rankContexts(totals: Address): number[] {
  const keys = allocate(HISTOGRAM_BYTES) >> 2;
  let used = 0;
  for (let context = 0; context < 256; context++) {
    const total = heap32[(totals >> 2) + context];
    if (total > 0) heap32[keys + used++] = total * 256 + context;
  }
  heap32.subarray(keys, keys + used).sort();
  return times(used, (rank) => heap32[keys + used - 1 - rank] & 255);
}

/** One pass: each context joins the closest cluster so far, unless a table of its own saves more than `price`. */
function formClusters(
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
function numberTables({ pairs, clusters, clusterOf }: Grouping, map: Address): Clustering {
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
  const tableLog = settings.tableLog ?? (count < SHORT_BLOCK ? SHORT_BLOCK_TABLE_LOG : USUAL_TABLE_LOG);
  const limit = Math.max(1, tablesAllowed(count, tableLog));
  const price = TABLE_BITS + settings.effort.bitsPerSlot * (1 << tableLog);
  const clusters = allocate(limit * HISTOGRAM_BYTES);
  const map = allocate(256);
  return scoped(() => {
    const grouping = {
      pairs: allocate(256 * HISTOGRAM_BYTES),
      clusters,
      clusterOf: new Array<number>(256).fill(-1),
    };
    const totals = allocate(HISTOGRAM_BYTES);
    kernels.countInContexts(symbols, contexts, count, grouping.pairs, totals);
    const ranked = rankContexts(totals);
    formClusters(ranked, limit, price, grouping);
    if (settings.effort.exhaustive) reassign(ranked, grouping);
    return numberTables(grouping, map);
  });
}
