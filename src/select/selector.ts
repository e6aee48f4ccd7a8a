// Choosing a method for an input, best first. The candidate that promises most is taken up: a lead is refined, and a
// plan is tried in full. That goes on until none promises to beat the best trial, or the level allows no more trials.
import { Analysis, type Hints } from "../analysis/index.js";
import { SHORTEST_SAMPLED } from "../analysis/repeats.js";
import { varint } from "../base/bytes.js";
import { least } from "../base/lists.js";
import { allocate, bytesOf, type Span, scoped } from "../base/memory.js";
import { encodeStreams } from "../entropy/blocks/encoder.js";
import { BlockWriter } from "../entropy/blocks/writer.js";
import { codecFor } from "../entropy/codecs/index.js";
import type { Candidate, Encoding, Estimate, Plan, Selection, Written } from "../methods/encoder.js";
import { STORED } from "../methods/kinds.js";
import type { MethodSettings } from "../methods/settings.js";
import { MAX_DEPTH } from "./body.js";
import { encoders } from "./generated/encoders.js";

interface Entry<Kind extends Candidate = Candidate> {
  kind: number;
  candidate: Kind;
  /** Its bits, less all doubt, plus what its time is worth. */
  cost: number;
}

/** A further trial takes at least this long for each byte. */
const TRIAL_TIME = 3;
/** Room before a body, for the header of its chunk. */
export const HEADROOM = 64;

function isPlan(entry: Entry): entry is Entry<Plan> {
  return "encode" in entry.candidate;
}

/** A method that the user names is for the whole. */
export function settingsForParts(settings: MethodSettings): MethodSettings {
  const depth = settings.depth + 1;
  return settings.methods
    ? { ...settings, depth, model: "auto", methods: undefined, fallback: undefined }
    : { ...settings, depth };
}

/** Returns the length of the body. Gives up once that reaches the room. */
export function writeBody(encoding: Encoding, room: Span, settings: MethodSettings): number {
  const { fields, parts = [], streams, codec = codecFor(settings.coder) } = encoding;
  if (parts.length > 0 && settings.depth === MAX_DEPTH) return room.length;
  const writer = new BlockWriter(room);
  writer.append([codec.tag]);
  for (const piece of fields) writer.append(piece);
  for (const part of parts) {
    if (writer.full || part.input.length === 0) continue;
    scoped(() => {
      const { kind, body } = part.write();
      writer.append(kind === STORED ? [kind] : [kind, ...varint(body.length)]);
      writer.append(bytesOf(body));
    });
  }
  encodeStreams(streams, codec, settings, writer);
  return writer.length;
}

export class Selector implements Selection {
  readonly input: Analysis;
  private readonly settings: MethodSettings;
  private queue: Entry[] | undefined;
  private written: Written | undefined;

  constructor(input: Span, hints: Hints, settings: MethodSettings) {
    this.input = new Analysis(input, hints);
    this.settings = settings;
  }

  /** The plan that promises most, unless none promises to cost less than `limit`. */
  best(limit = Infinity): Entry<Plan> | undefined {
    const queue = this.start();
    for (;;) {
      const [first] = queue.sort((a, b) => a.cost - b.cost);
      if (!first || first.cost >= limit) return undefined;
      if (isPlan(first)) return first;
      queue.shift();
      const bitsToBeat = Math.min(limit, queue.find(isPlan)?.cost ?? Infinity);
      if ("refine" in first.candidate) this.add(first.kind, first.candidate.refine(bitsToBeat));
    }
  }

  /** It may leave out what cannot come below `limit`. */
  estimate(limit = Infinity): Estimate {
    if (this.written) return { bits: 8 * this.written.body.length, time: 0 };
    const plans = this.input.length > 0 && this.best(limit) ? this.start().filter(isPlan) : [];
    const stored = { bits: 8 * this.input.length, time: 0 };
    const best = least([stored, ...plans.map(({ candidate }) => candidate)], ({ bits }) => bits);
    // A plan that promises 0 bits is one that only a trial can judge.
    return best.bits > 0 || this.input.length >= SHORTEST_SAMPLED
      ? best
      : { bits: 8 * this.write().body.length, time: 0 };
  }

  write(): Written {
    this.written ??= this.input.length > 0 ? this.runTrials() : { kind: STORED, body: this.input };
    return this.written;
  }

  private runTrials(): Written {
    const { input, settings } = this;
    let best = { kind: STORED, body: input as Span, bits: 8 * input.length };
    let spare = 0;
    this.settleSum();
    for (let trials = 0; trials < settings.search.trials; trials++) {
      const next = this.best(best.bits * (1 - (trials > 0 ? settings.search.lambda * TRIAL_TIME : 0)));
      if (!next) break;
      this.queue?.shift();
      const { kind, candidate } = next;
      spare ||= allocate(HEADROOM + input.length) + HEADROOM;
      const room = { address: spare, length: best.body.length };
      const length = scoped(() => writeBody(candidate.encode(), room, settings));
      const bits = 8 * (length + varint(length).length);
      this.add(kind, candidate.sequel?.(bits) ?? [], 0);
      if (bits >= best.bits) continue;
      spare = best.kind === STORED ? 0 : best.body.address;
      best = { kind, body: { address: room.address, length }, bits };
    }
    const { fallback: model } = settings;
    if (best.kind !== STORED || !model) return best;
    return new Selector(input, input.hints, {
      ...settings,
      model,
      methods: [model],
      fallback: undefined,
    }).write();
  }

  /** A sum of estimates shares its errors with those for the whole. So at a level with no doubt, the loser gets no trial. */
  private settleSum(): void {
    const { doubt, lambda } = this.settings.search;
    const plans = doubt === 0 && this.best() ? this.start().filter(isPlan) : [];
    const sum = plans.find(({ candidate }) => candidate.isSum);
    if (!sum) return;
    const worth = ({ bits, time }: Estimate): number => bits * (1 + lambda * time);
    this.queue = this.start().filter((entry) => entry !== sum);
    if (worth(sum.candidate) < worth(this.estimate(sum.candidate.bits))) this.queue = [sum];
  }

  private start(): Entry[] {
    if (this.queue) return this.queue;
    this.queue = [];
    const { input, settings } = this;
    const forParts = settingsForParts(settings);
    const select = (part: Span, hints: Hints): Selection => new Selector(part, hints, forParts);
    for (const { name, kind, encoder } of encoders) {
      if (settings.methods?.includes(name) ?? true)
        this.add(kind, encoder.candidates(input, settings, select));
    }
    return this.queue;
  }

  private add(kind: number, candidates: Candidate[], levelDoubt = this.settings.search.doubt): void {
    for (const candidate of candidates) {
      const { bits, time, doubt = 0 } = candidate;
      const hoped = bits * (1 - doubt) * (1 - levelDoubt);
      this.queue?.push({ kind, candidate, cost: hoped * (1 + this.settings.search.lambda * time) });
    }
  }
}
