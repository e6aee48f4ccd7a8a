import type { Codec } from "../codecs/index.js";
import { encodeStatic, type Stream } from "../codecs/stream.js";
import { type Address, heap, kernels, NO_CONTEXTS } from "../kernels/index.js";
import { BODY, COUNTS, FREQUENCIES, ZERO_COUNTS } from "../kernels/layout.js";
import {
  ADAPTIVE_RATE,
  ADAPTIVE_TABLE_LOG,
  encodeAdaptive,
  MIN_ADAPTIVE_TABLE_LOG,
} from "../model/adaptive.js";
import { floorLog2 } from "../model/bits.js";
import { fitTables } from "../model/fit.js";
import { type BlockPlan, type ContextPlan, lanesFor } from "../model/plan.js";
import type { ModelSettings } from "../model/settings.js";
import { TABLE_LOG_BITS, tableLogAllowed } from "../model/table-limits.js";
import { varint } from "./bytes.js";
import { BLOCK_HAS_LENGTH, BLOCK_LANES_SHIFT, type BlockKind, blockKinds } from "./format.js";

/** Where a block's bytes are, and what it is the last of. */
export interface Place {
  bytes: Address;
  length: number;
  endsPlane: boolean;
  endsChunk: boolean;
}

const ALL_RATES = [1, 2, 3, 4, 5, 6, 7];
const NO_TABLES = new Uint8Array(0);

/** Writes a chunk's body to BODY. */
export class BlockWriter {
  length = 0;
  private readonly codec: Codec;
  private readonly settings: ModelSettings;
  /** The r of the order-0 table in FREQUENCIES, if the decoder will hold it too. */
  private repeatable: number | undefined;

  constructor(codec: Codec, settings: ModelSettings) {
    this.codec = codec;
    this.settings = settings;
  }

  append(bytes: ArrayLike<number>): void {
    heap.set(bytes, BODY + this.length);
    this.length += bytes.length;
  }

  /** Writes the block as planned, or stored if the plan saves nothing. */
  write(plan: BlockPlan, place: Place): void {
    if (!this.writeCoded(plan, place)) {
      this.writeHeader("stored", 1, place);
      this.append(heap.subarray(place.bytes, place.bytes + place.length));
    }
  }

  private writeCoded(plan: BlockPlan, place: Place): boolean {
    if ("clustering" in plan) return this.writeContexts(plan, place);
    if (plan.kind === "order0") return this.writeOrder0(place);
    return plan.kind === "adaptive" && this.writeAdaptive(place);
  }

  private writeOrder0(place: Place): boolean {
    if (kernels.distinctSymbols(COUNTS) === 1) return this.writeRun(place);
    const { model, effort } = this.settings;
    const estimate = kernels.codedBits(COUNTS);
    const margin = model === "auto" ? effort.margin / 2 : 0;
    const worthCoding = 8 * place.length * (1 - margin);

    if (this.repeatable !== undefined) {
      const bits = kernels.crossBits(COUNTS, FREQUENCIES, this.repeatable);
      if (bits < Math.min(estimate + effort.bitsPerSlot * (1 << this.repeatable), worthCoding)) {
        const stream = this.streamFor(place, this.repeatable);
        return this.writeStream("repeat", stream, NO_TABLES, encodeStatic(stream, 1), place);
      }
    }
    this.repeatable = undefined;
    const fit = fitTables(COUNTS, 1, place.length, this.settings);
    if (fit.bits >= worthCoding) return false;
    const stream = this.streamFor(place, fit.tableLog);
    const written = this.writeStream("order0", stream, fit.stored, encodeStatic(stream, 1), place);
    if (written) this.repeatable = fit.tableLog;
    return written;
  }

  private writeContexts({ kind, lanes, symbols, contexts, clustering }: ContextPlan, place: Place): boolean {
    if (clustering.tables === 1) {
      kernels.addCounts(COUNTS, clustering.counts, ZERO_COUNTS);
      return this.writeOrder0(place);
    }
    this.repeatable = undefined;
    const fit = fitTables(clustering.counts, clustering.tables, place.length, this.settings);
    const stream = { ...this.streamFor(place, fit.tableLog), lanes, symbols, contexts };
    return this.writeStream(kind, stream, fit.stored, encodeStatic(stream, fit.tables), place);
  }

  private writeAdaptive(place: Place): boolean {
    const wanted = Math.max(this.settings.tableLog ?? ADAPTIVE_TABLE_LOG, MIN_ADAPTIVE_TABLE_LOG);
    const stream = this.streamFor(place, Math.min(wanted, tableLogAllowed(place.length, 1)));
    let rate = ADAPTIVE_RATE;
    if (this.settings.effort.exhaustive) {
      const sizes = ALL_RATES.map((rate) => encodeAdaptive(stream, rate).length);
      rate = ALL_RATES[sizes.indexOf(Math.min(...sizes))];
    }
    const parameters = Uint8Array.of(stream.tableLog | (rate << TABLE_LOG_BITS));
    return this.writeStream("adaptive", stream, parameters, encodeAdaptive(stream, rate), place);
  }

  private writeRun(place: Place): boolean {
    this.writeHeader("run", 1, place);
    this.append([heap[place.bytes]]);
    return true;
  }

  private streamFor({ bytes, length }: Place, tableLog: number): Stream {
    const { codec } = this;
    return {
      codec,
      tableLog,
      lanes: lanesFor(codec, length),
      symbols: bytes,
      contexts: NO_CONTEXTS,
      count: length,
    };
  }

  /** Returns false, having written nothing, if storing the bytes would take no more room. */
  private writeStream(
    kind: BlockKind,
    { lanes }: Stream,
    tables: Uint8Array,
    payload: Uint8Array,
    place: Place,
  ): boolean {
    const size = tables.length + payload.length;
    const sizeField = place.endsChunk ? [] : varint(size);
    if (sizeField.length + size >= place.length) return false;
    this.writeHeader(kind, lanes, place);
    this.append(sizeField);
    this.append(tables);
    this.append(payload);
    return true;
  }

  private writeHeader(kind: BlockKind, lanes: number, { length, endsPlane }: Place): void {
    const first = blockKinds.indexOf(kind) | (floorLog2(lanes) << BLOCK_LANES_SHIFT);
    this.append(endsPlane ? [first] : [first | BLOCK_HAS_LENGTH, ...varint(length)]);
  }
}
