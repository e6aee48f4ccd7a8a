// From the plan of a block to one that a writer can follow: its kind, its lanes and its tables.

import { type Address, allocate, type Span, scoped } from "../../base/memory.js";
import { FREQUENCIES_BYTES, MAX_TABLES, PAIR_LANES } from "../codecs/addresses.js";
import { type Codec, type Coding, NO_CONTEXTS, type Tables } from "../codecs/index.js";
import { ADAPTIVE_RATE, ADAPTIVE_TABLE_LOG, encodeAdaptive, MIN_ADAPTIVE_TABLE_LOG } from "./adaptive.js";
import { fitTables } from "./fit.js";
import type { BlockKind } from "./format.js";
import { kernels } from "./generated/encoder.js";
import { lanesFor } from "./lanes.js";
import type { BlockPlan, ContextPlan } from "./plan.js";
import type { BlockSettings } from "./settings.js";
import { loadPredefined, type PredefinedTable } from "./stream.js";
import { TABLE_LOG_BITS, tableLogAllowed } from "./table-limits.js";

/** `stored` is what comes before the payload. */
export type CodedBlock =
  | { kind: "order0" | "repeat" | "order1" | "context" | "pairs"; coding: Coding; stored: ArrayLike<number> }
  | { kind: "adaptive"; coding: Coding; stored: ArrayLike<number>; rate: number };

export type FittedBlock = { kind: "stored" | "run" } | CodedBlock;

const STORED: FittedBlock = { kind: "stored" };
const ALL_RATES = [1, 2, 3, 4, 5, 6, 7];

/** Fits the blocks of one body, in order. Each one's tables hold until the next is asked for. */
export class BlockFitter {
  private readonly codec: Codec;
  private readonly settings: BlockSettings;
  private readonly frequencies = allocate(MAX_TABLES * FREQUENCIES_BYTES);
  /** An order-0 table that the decoder will hold too. */
  private repeatable: Tables | undefined;

  constructor(codec: Codec, settings: BlockSettings) {
    this.codec = codec;
    this.settings = settings;
  }

  startWith(predefined: PredefinedTable): void {
    this.repeatable = loadPredefined(predefined);
  }

  fit(plan: BlockPlan, block: Span): FittedBlock {
    if (plan.kind === "stored") return STORED;
    if (plan.kind === "adaptive") return this.fitAdaptive(block);
    if (plan.kind === "pairs")
      return { kind: "pairs", coding: this.codingOf(block, plan.tables), stored: plan.stored };
    if (plan.kind === "order0") return this.fitOrder0(plan.counts, block);
    const { tables, counts } = plan.clustering;
    return tables === 1 ? this.fitOrder0(counts, block) : this.fitContexts(plan);
  }

  /** Records the kind as which the latest block was written, which may be `stored` although it was fitted as another. */
  written(fitted: FittedBlock, kind: BlockKind): void {
    if (fitted.kind === "order0" && kind === "order0") this.repeatable = fitted.coding.tables;
    if (kind === "adaptive" || kind === "pairs") this.repeatable = undefined;
  }

  private fitOrder0(counts: Address, block: Span): FittedBlock {
    if (kernels.distinctSymbols(counts) === 1) return { kind: "run" };
    const { repeatable, settings } = this;
    const { blockModel, effort } = settings;
    const worthCoding = 8 * block.length * (1 - (blockModel === "auto" ? effort.margin / 2 : 0));
    if (repeatable) {
      const bits = kernels.crossBits(counts, repeatable.frequencies, repeatable.tableLog);
      const afresh = kernels.codedBits(counts) + effort.bitsPerSlot * (1 << repeatable.tableLog);
      if (bits < Math.min(afresh, worthCoding))
        return { kind: "repeat", coding: this.codingOf(block, repeatable), stored: [] };
    }
    this.repeatable = undefined;
    const { tables, stored, bits } = fitTables(
      { tables: 1, counts, map: 0 },
      block.length,
      this.frequencies,
      settings,
    );
    return bits < worthCoding ? { kind: "order0", coding: this.codingOf(block, tables), stored } : STORED;
  }

  private fitContexts(plan: ContextPlan): FittedBlock {
    const { kind, length, symbols, contexts, clustering } = plan;
    this.repeatable = undefined;
    const { tables, stored } = fitTables(clustering, length, this.frequencies, this.settings);
    const lanes = plan.lanes ?? lanesFor(this.codec, length, tables.tableLog);
    return { kind, coding: { codec: this.codec, tables, lanes, symbols, contexts, count: length }, stored };
  }

  private fitAdaptive(block: Span): FittedBlock {
    const wanted = Math.max(this.settings.tableLog ?? ADAPTIVE_TABLE_LOG, MIN_ADAPTIVE_TABLE_LOG);
    const tableLog = Math.min(wanted, tableLogAllowed(block.length, 1));
    const coding = this.codingOf(block, { tableLog, count: 1, frequencies: this.frequencies, map: 0 });
    let rate = ADAPTIVE_RATE;
    if (this.settings.effort.exhaustive) {
      const sizes = ALL_RATES.map((rate) => scoped(() => encodeAdaptive(coding, rate).length));
      rate = ALL_RATES[sizes.indexOf(Math.min(...sizes))];
    }
    return { kind: "adaptive", coding, stored: [tableLog | (rate << TABLE_LOG_BITS)], rate };
  }

  private codingOf({ address, length }: Span, tables: Tables): Coding {
    const { codec } = this;
    return {
      codec,
      tables,
      lanes: tables.pairs ? PAIR_LANES : lanesFor(codec, length, tables.tableLog),
      symbols: address,
      contexts: NO_CONTEXTS,
      count: length,
    };
  }
}
