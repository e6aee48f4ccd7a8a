// From the outline of a block to a plan that a writer can follow: its kind, its lanes and its tables.
import { FREQUENCIES_BYTES, MAX_TABLES, PAIR_LANES } from "../codecs/addresses.js";
import { type Codec, type Coding, NO_CONTEXTS, type Tables } from "../codecs/index.js";
import { type Address, allocate, type Span, scoped } from "../kernels/memory.js";
import { ADAPTIVE_RATE, ADAPTIVE_TABLE_LOG, encodeAdaptive, MIN_ADAPTIVE_TABLE_LOG } from "./adaptive.js";
import { fitTables } from "./fit.js";
import type { BlockKind } from "./format.js";
import { kernels } from "./generated/encoder.js";
import { lanesFor } from "./lanes.js";
import type { ContextOutline, Outline } from "./outline.js";
import type { BlockSettings } from "./settings.js";
import { loadPreset, type Preset } from "./stream.js";
import { TABLE_LOG_BITS, tableLogAllowed } from "./table-limits.js";

/** `stored` is what comes before the payload. */
export type CodedPlan =
  | { kind: "order0" | "repeat" | "order1" | "context" | "pairs"; coding: Coding; stored: ArrayLike<number> }
  | { kind: "adaptive"; coding: Coding; stored: ArrayLike<number>; rate: number };

export type BlockPlan = { kind: "stored" | "run" } | CodedPlan;

const STORED: BlockPlan = { kind: "stored" };
const ALL_RATES = [1, 2, 3, 4, 5, 6, 7];

/** Plans the blocks of one chunk, in order. A plan's tables hold until the next is asked for. */
export class Planner {
  private readonly codec: Codec;
  private readonly settings: BlockSettings;
  private readonly frequencies = allocate(MAX_TABLES * FREQUENCIES_BYTES);
  /** An order-0 table that the decoder will hold too. */
  private repeatable: Tables | undefined;

  constructor(codec: Codec, settings: BlockSettings) {
    this.codec = codec;
    this.settings = settings;
  }

  startWith(preset: Preset): void {
    this.repeatable = loadPreset(preset);
  }

  plan(outline: Outline, block: Span): BlockPlan {
    if (outline.kind === "stored") return STORED;
    if (outline.kind === "adaptive") return this.planAdaptive(block);
    if (outline.kind === "pairs")
      return { kind: "pairs", coding: this.codingOf(block, outline.tables), stored: outline.stored };
    if (outline.kind === "order0") return this.planOrder0(outline.counts, block);
    const { tables, counts } = outline.clustering;
    return tables === 1 ? this.planOrder0(counts, block) : this.planContexts(outline);
  }

  /** Tells what became of the latest plan. */
  written(plan: BlockPlan, kind: BlockKind): void {
    if (plan.kind === "order0" && kind === "order0") this.repeatable = plan.coding.tables;
    if (kind === "adaptive" || kind === "pairs") this.repeatable = undefined;
  }

  private planOrder0(counts: Address, block: Span): BlockPlan {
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

  private planContexts(outline: ContextOutline): BlockPlan {
    const { kind, length, symbols, contexts, clustering } = outline;
    this.repeatable = undefined;
    const { tables, stored } = fitTables(clustering, length, this.frequencies, this.settings);
    const lanes = outline.lanes ?? lanesFor(this.codec, length, tables.tableLog);
    return { kind, coding: { codec: this.codec, tables, lanes, symbols, contexts, count: length }, stored };
  }

  private planAdaptive(block: Span): BlockPlan {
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
