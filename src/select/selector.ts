// Choosing a method for an input. methods/encoder.ts defines the four types of candidate.
//
// 1. Each method is asked for its candidates, in the order of registry.json. One with no estimate is encoded at once,
//    which counts as a trial. The others wait in a queue, ordered by `cost`. At levels 1 to 5, a split and the plans for
//    the whole input are compared by estimate, and only the smaller side stays in the queue.
// 2. The cheapest is taken from the queue. A lower bound is replaced by the plans that it stands for. A plan gets a
//    trial: it is encoded in full, and kept if it is the smallest so far. Its deeper searches then join the queue.
// 3. That repeats until nothing in the queue promises to beat the best trial, or the level allows no more trials.
//
// If no trial is smaller than the input, the settings' fallback method is tried, if there is one, and otherwise the input
// is stored. A candidate that runs out of kernel memory is dropped.
import { Analysis, type Hints } from "../analysis/index.js";
import { varint } from "../base/bytes.js";
import { least } from "../base/lists.js";
import { type Address, allocate, ifMemoryAllows, type Span, scoped } from "../base/memory.js";
import type {
  Candidate,
  Encodable,
  Estimate,
  LowerBound,
  Plan,
  Select,
  Selection,
  Split,
  Written,
} from "../methods/encoder.js";
import { STORED } from "../methods/kinds.js";
import type { MethodSettings } from "../methods/settings.js";
import { HEADROOM, writeBody } from "./body-encoder.js";
import { encoders } from "./generated/encoders.js";

interface Queued<Type = Plan | Split | LowerBound> {
  /** The number of its method. */
  kind: number;
  candidate: Type;
  /** Its estimated bits, reduced by the error margins, plus a penalty for its time. */
  cost: number;
}

/**
 * Any trial takes about this many nanoseconds a byte. So after the first, a candidate must promise to beat the best size
 * by the share `timeValue * TRIAL_TIME`.
 */
const TRIAL_TIME = 3;

function isEncodable(entry: Queued): entry is Queued<Plan | Split> {
  return entry.candidate.type !== "lowerBound";
}

/** A method that the user names applies to the whole input. Its parts may use any. */
export function settingsForParts(settings: MethodSettings, search = settings.search): MethodSettings {
  const depth = settings.depth + 1;
  return settings.methods
    ? { ...settings, depth, search, model: "auto", methods: undefined, fallback: undefined }
    : { ...settings, depth, search };
}

export class Selector implements Selection {
  readonly input: Analysis;
  private readonly settings: MethodSettings;
  private stage: "new" | "asked" | "written" = "new";
  private queue: Queued[] = [];
  /** The smallest trial so far, and its size with the length that precedes it. At first, the input as it is. */
  private best: Written & { bits: number };
  private trials = 0;
  /** Room for the next trial, left over from one that lost. */
  private spare: Address | undefined;

  constructor(input: Span, hints: Hints, settings: MethodSettings) {
    this.input = new Analysis(input, hints);
    this.settings = settings;
    this.best = { kind: STORED, body: this.input, bits: 8 * input.length };
  }

  /** The expected size of what `write` would give. It makes no plans that could not come below `limit`. */
  estimate(limit = Infinity): Estimate {
    this.askMethods();
    // An input that has had a trial already is quick to finish, and then its size is exact.
    if (this.trials > 0) return { bits: 8 * this.write().body.length, time: 0 };
    const plans = this.cheapestPlan(limit) ? this.queue.filter(isEncodable) : [];
    const stored = { bits: this.best.bits, time: 0 };
    return least([stored, ...plans.map(({ candidate }) => candidate)], ({ bits }) => bits);
  }

  write(): Written {
    if (this.stage === "written") return this.best;
    this.askMethods();
    const { errorMargin, maxTrials, timeValue } = this.settings.search;
    if (errorMargin === 0) this.chooseSplitOrWhole();
    while (this.trials < maxTrials) {
      const leastGain = this.trials > 0 ? timeValue * TRIAL_TIME : 0;
      const next = this.cheapestPlan(this.best.bits * (1 - leastGain));
      if (!next) break;
      this.queue.shift();
      this.runTrial(next.kind, next.candidate);
    }
    if (this.best.kind === STORED) this.tryFallback();
    this.stage = "written";
    return this.best;
  }

  private askMethods(): void {
    if (this.stage !== "new") return;
    this.stage = "asked";
    const { input, settings } = this;
    if (input.length === 0) return;
    const select: Select = (part, hints, search) =>
      new Selector(part, hints, settingsForParts(settings, search));
    for (const { name, kind, encoder } of encoders) {
      const isAllowed = settings.methods?.includes(name) ?? true;
      if (!isAllowed || (encoder.accepts && !encoder.accepts.includes(input.content))) continue;
      const bitsToBeat = Math.min(this.best.bits, this.queue.find(isEncodable)?.cost ?? Infinity);
      this.offer(kind, () => encoder.candidates(input, settings, select, bitsToBeat));
    }
  }

  /** Makes a method's candidates, and queues each or encodes it. */
  private offer(kind: number, make: () => Candidate[]): void {
    const { errorMargin, maxTrials } = this.settings.search;
    for (const candidate of this.attempt(make) ?? []) {
      if (candidate.type !== "unestimated") this.enqueue(kind, candidate, errorMargin);
      else if (this.trials < maxTrials) this.runTrial(kind, candidate);
    }
  }

  /** `levelMargin` is the level's own error margin, by which a higher level tries more of the apparent losers. */
  private enqueue(kind: number, candidate: Queued["candidate"], levelMargin: number): void {
    const { bits, time, errorMargin = 0 } = candidate;
    const fewestBits = bits * (1 - errorMargin) * (1 - levelMargin);
    const cost = this.withTime({ bits: fewestBits, time });
    const place = this.queue.findLastIndex((entry) => entry.cost <= cost) + 1;
    this.queue.splice(place, 0, { kind, candidate, cost });
  }

  /** The size plus a penalty: the share `timeValue` for each nanosecond a byte. */
  private withTime({ bits, time }: Estimate): number {
    return bits * (1 + this.settings.search.timeValue * time);
  }

  /** Replaces lower bounds until a plan heads the queue, and returns that. Undefined if none costs less than `limit`. */
  private cheapestPlan(limit: number): Queued<Plan | Split> | undefined {
    for (let [first] = this.queue; first && first.cost < limit; [first] = this.queue) {
      if (isEncodable(first)) return first;
      this.queue.shift();
      const { kind, candidate } = first;
      if (candidate.type === "lowerBound") this.offer(kind, () => candidate.makePlans());
    }
    return undefined;
  }

  private runTrial(kind: number, candidate: Encodable): void {
    const { input, settings, best } = this;
    this.spare ??= this.attempt(() => allocate(HEADROOM + input.length) + HEADROOM);
    if (this.spare === undefined) return;
    const room = { address: this.spare, length: best.body.length };
    const length = this.attempt(() => scoped(() => writeBody(candidate.encode(), room, settings)));
    if (length === undefined) return;
    this.trials++;
    const bits = 8 * (length + varint(length).length);
    // These estimates start from a real size, so they do not get the level's margin.
    for (const deeper of candidate.deeperSearches?.(bits) ?? []) this.enqueue(kind, deeper, 0);
    if (bits >= best.bits) return;
    this.spare = best.kind === STORED ? undefined : best.body.address;
    this.best = { kind, body: { address: room.address, length }, bits };
  }

  /**
   * At the levels that trust their estimates, a split and the whole input are compared by estimate, and only the
   * smaller gets a trial. Both estimates come from the same methods on the same bytes, so their errors mostly cancel.
   */
  private chooseSplitOrWhole(): void {
    const split = this.queue.find(({ candidate }) => candidate.type === "split");
    if (!split) return;
    this.cheapestPlan(Infinity);
    this.queue = this.queue.filter((entry) => entry !== split);
    this.cheapestPlan(split.candidate.bits);
    const wholes = this.queue.filter(isEncodable).map(({ candidate }) => this.withTime(candidate));
    if (this.withTime(split.candidate) < Math.min(this.best.bits, ...wholes)) this.queue = [split];
  }

  /** If the method that the user named cannot shrink the input, the settings may name a second. */
  private tryFallback(): void {
    const { input, settings } = this;
    const model = settings.fallback;
    if (!model) return;
    const second = new Selector(input, input.hints, {
      ...settings,
      model,
      methods: [model],
      fallback: undefined,
    });
    second.write();
    this.best = second.best;
  }

  /** Undefined if `work` runs out of kernel memory. What it allocated is then freed, and cached facts may refer to that. */
  private attempt<Result>(work: () => Result): Result | undefined {
    const result = ifMemoryAllows(work);
    if (result === undefined) this.input.forgetFacts();
    return result;
  }
}
