// Judging the long gaps between the copies of a patch. Such a gap may hold numbers that all changed a little, and is
// then cheaper as differences from the base than as literals.
import { type Span, scoped } from "../../base/memory.js";
import { order0Bits } from "../../entropy/blocks/sample.js";
import type { MethodSettings } from "../../methods/settings.js";
import { Selector, settingsForParts } from "../../select/selector.js";
import { kernels } from "../generated/encoder.js";
import type { Alignment, Comparer } from "./comparer.js";

/** A shorter gap has too few bytes to judge by. */
const SHORTEST_GAP = 1 << 12;
/** The most bytes of a gap that are sampled. More judge better, and take longer. */
const SAMPLE = 1 << 15;
/** The selector takes milliseconds, so it is asked once for this many bytes of gaps. Those between share its answer. */
const BYTES_PER_ESTIMATE = 1 << 19;
/** Differences must promise this share of the literals' size, which allows for the error of the estimates. */
const CLEAR_WIN = 0.95;

/** For the gaps of one chunk, in order. */
export class GapJudge {
  private readonly comparer: Comparer;
  private readonly settings: MethodSettings;
  private bytesSinceEstimate = Infinity;
  private differencesWon = false;

  constructor(comparer: Comparer, settings: MethodSettings) {
    this.comparer = comparer;
    // A block model that the user names would turn the estimates off.
    this.settings = { ...settingsForParts(settings), blockModel: "auto" };
  }

  differsLittle({ start, end, distance }: Alignment): boolean {
    if (end - start < SHORTEST_GAP) return false;
    const { comparer } = this;
    const length = Math.min(SAMPLE, (end - start) >> 1);
    const from = start + ((end - start - length) >> 1);
    const literals = { address: comparer.chunk.address + from, length };
    const differences = { address: comparer.fetched + from, length };
    comparer.fetch(from, from + length, distance);
    kernels.subtract(literals.address, literals.address + length, comparer.offset, differences.address);
    // The differences of unrelated bytes are more evenly spread than the bytes themselves.
    if (order0Bits(differences) >= order0Bits(literals)) return false;
    this.bytesSinceEstimate += end - start;
    if (this.bytesSinceEstimate >= BYTES_PER_ESTIMATE) {
      this.bytesSinceEstimate = 0;
      this.differencesWon = this.estimate(differences) < CLEAR_WIN * this.estimate(literals);
    }
    return this.differencesWon;
  }

  private estimate(sample: Span): number {
    return scoped(() => new Selector(sample, { content: "uniform" }, this.settings).estimate().bits);
  }
}
