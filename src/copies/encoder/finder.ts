// Finding far copies, on the calling thread. Exact matches are found at anchors, and are then stretched over bytes that
// differ now and then, as addresses in a program do.
import { copyIn, withMemory } from "../../base/memory.js";
import type { MethodSettings } from "../../methods/settings.js";
import { Selector, settingsForParts } from "../../select/selector.js";
import type { Base } from "../base.js";
import { Sources } from "../sources.js";
import { Anchors } from "./anchors.js";
import { type Alignment, Comparer, type Tolerance } from "./comparer.js";
import { type Copy, DeltaWriter } from "./delta-writer.js";
import { HASHED_BYTES } from "./rolling-hash.js";

interface CopySearch extends Tolerance {
  /** The bytes between anchors. */
  spacing: number;
  /** The shortest match that is worth a new distance. */
  least: number;
}

/** In a patch little else is left to code, so short copies count. Otherwise `matches` does about as well on them. */
const FOR_PATCH: CopySearch = { spacing: 16, least: 32, penalty: 1, drop: 64 };
const FOR_WINDOW: CopySearch = { spacing: 128, least: 128, penalty: 2, drop: 64 };
/** A new distance must mend this many bytes that the last one gets wrong. */
const LEAST_GAIN = 4;
/** How much of a match is looked at to see that. */
const GAIN_SPAN = 1 << 10;
/** Gaps in a patch that are this long may be numbers that all changed a little. A sample shows if they are. */
const LONG_GAP = 1 << 12;
const GAP_SAMPLE = 1 << 15;
const CLEAR_WIN = 0.95;

export class Finder {
  private readonly sources: Sources;
  private readonly search: CopySearch;
  private readonly settings: MethodSettings;
  private readonly anchors: Anchors;
  private readonly writer = new DeltaWriter();
  private shadow = new Uint8Array(0);
  /** Of the latest copy. At first it leads to the same place in the base. */
  private distance: number;

  constructor(window: number, base: Base | undefined, settings: MethodSettings) {
    this.sources = new Sources(window, base);
    this.search = base ? FOR_PATCH : FOR_WINDOW;
    // A model that the user names needs no estimates, and so gives none.
    this.settings = { ...settingsForParts(settings), blockModel: "auto" };
    this.distance = this.sources.baseLength;
    this.anchors = new Anchors(this.search.spacing, base ? Math.max(2 * base.length, window / 4) : window);
  }

  /** Indexes the base, and pauses now and then. */
  *learn(base: Base): Generator<void> {
    let position = 0;
    for (const piece of base.pieces()) {
      this.anchors.open(piece, position);
      this.anchors.addAll(0, piece.length);
      position += piece.length;
      yield;
    }
  }

  /** Takes the frame's next bytes. If they have copies, returns them followed by their delta, lent until the next call. */
  find(bytes: Uint8Array, checksum: () => number): Uint8Array | undefined {
    const { sources, distance } = this;
    this.anchors.open(bytes, sources.end);
    sources.append(bytes);
    if (this.shadow.length < bytes.length) this.shadow = new Uint8Array(bytes.length);
    const comparer = new Comparer(bytes, sources, this.shadow);
    const copies = this.widen(comparer, [{ start: 0, end: 0, distance }, ...this.findMatches(comparer)]);
    return copies.length > 0
      ? this.writer.write(comparer, copies, sources.baseLength, checksum())
      : undefined;
  }

  private findMatches(comparer: Comparer): Alignment[] {
    const { anchors, sources } = this;
    const { length } = comparer.bytes;
    const matches: Alignment[] = [];
    for (let at = anchors.addNext(0, length); at >= 0; at = anchors.addNext(at, length)) {
      const match = this.matchAt(comparer, at, matches.at(-3)?.end ?? 0);
      if (!match) continue;
      while ((matches.at(-1)?.start ?? -1) >= match.start) matches.pop();
      const last = matches.at(-1);
      if (last && last.end > match.start) match.start = last.end;
      matches.push(match);
      this.distance = match.distance;
      // What is copied is in the index already, but may not stay in the window for long.
      const isOwn = sources.end - length + at - match.distance > sources.baseLength;
      if (isOwn && match.distance > sources.window / 4) anchors.addAll(at, match.end);
      at = match.end;
    }
    return matches;
  }

  /** The match that covers the bytes before an anchor, if there is one worth having. */
  private matchAt(comparer: Comparer, at: number, floor: number): Alignment | undefined {
    const { earlier } = this.anchors;
    if (earlier < 0) return undefined;
    const distance = this.sources.end - comparer.bytes.length + at - earlier;
    const isFound = ({ start, end }: Alignment, least: number): boolean => end >= at && end - start >= least;
    const match = comparer.match(at - 1, distance, floor);
    if (!isFound(match, this.search.least)) return undefined;
    const [from, to] = [Math.max(match.start, at - GAIN_SPAN), Math.min(match.end, at + GAIN_SPAN)];
    if (distance === this.distance || comparer.countDifferences(from, to, this.distance) >= LEAST_GAIN)
      return match;
    const same = comparer.match(at - 1, this.distance, floor);
    return isFound(same, HASHED_BYTES) ? same : undefined;
  }

  /** Stretches each match into the gaps beside it, and joins those that meet. */
  private widen(comparer: Comparer, matches: Alignment[]): Copy[] {
    const copies: Copy[] = [];
    const add = (copy: Copy): void => {
      const last = copies.at(-1);
      const isSameSource =
        last?.distance === copy.distance && comparer.reach(last.start, last.distance).end >= copy.end;
      if (isSameSource && last.end === copy.start && !last.isDense && !copy.isDense) last.end = copy.end;
      else if (copy.end > copy.start) copies.push(copy);
    };
    for (const [index, match] of matches.entries()) {
      const { start, distance } = match;
      const next = matches.at(index + 1);
      const reach = comparer.reach(Math.max(start, match.end - 1), distance);
      const limit = Math.min(next?.start ?? Infinity, reach.end);
      const canGrow = reach.start <= match.end && match.end < limit;
      const end = canGrow ? comparer.stretch(match.end, limit, distance, this.search) : match.end;
      if (next) {
        const floor = Math.max(end, comparer.reach(next.start, next.distance).start);
        next.start = comparer.stretch(next.start, floor, next.distance, this.search);
      }
      const gap = { start: end, end: Math.min(next?.start ?? Infinity, limit), distance };
      add({ start, end, distance });
      if (canGrow && this.differsLittle(comparer, gap)) add({ ...gap, isDense: true });
    }
    return copies;
  }

  /** Whether a long stretch is cheaper as differences from its source than as it is. */
  private differsLittle(comparer: Comparer, { start, end, distance }: Alignment): boolean {
    if (this.search !== FOR_PATCH || end - start < LONG_GAP) return false;
    const length = Math.min(GAP_SAMPLE, (end - start) >> 1);
    const from = start + ((end - start - length) >> 1);
    const differences = new Uint8Array(length);
    comparer.fetch(from, from + length, distance);
    comparer.writeDifferences(from, from + length, differences);
    const bitsOf = (bytes: Uint8Array): number =>
      withMemory(length, () => new Selector(copyIn(bytes), {}, this.settings).estimate().bits);
    return bitsOf(differences) < CLEAR_WIN * bitsOf(comparer.bytes.subarray(from, from + length));
  }
}
