// Finding far copies, on the calling thread. Exact matches are found at anchors, and are then extended over bytes that
// differ now and then, as the addresses in two builds of a program do.
import { sum } from "../../base/lists.js";
import { copyIn, withMemory } from "../../base/memory.js";
import type { MethodSettings } from "../../methods/settings.js";
import type { Base } from "../base.js";
import { Sources } from "../sources.js";
import { Anchors } from "./anchors.js";
import { type Alignment, Comparer, EXACT, type Scoring } from "./comparer.js";
import { type Copy, DeltaWriter } from "./delta-writer.js";
import { GapJudge } from "./gaps.js";

interface CopySearch extends Scoring {
  /** The mean number of bytes between anchors. Fewer find shorter copies, and take more time and memory. */
  spacing: number;
  /** The shortest match that is worth a new distance. */
  shortestMatch: number;
  /** A chunk whose copies cover less than this share gets no delta, which saves coding it both ways. */
  leastShare: number;
}

// In a patch little else is left to code, so short copies count. With only a window, `matches` does about as well on them.
const FOR_PATCH: CopySearch = { spacing: 24, shortestMatch: 32, leastShare: 0, penalty: 1, maxDrop: 64 };
const FOR_WINDOW: CopySearch = {
  spacing: 128,
  shortestMatch: 128,
  leastShare: 0.04,
  penalty: 2,
  maxDrop: 64,
};
/** The shortest match that is worth having at the latest distance. */
const SHORTEST_REPEAT = 32;
/** A new distance costs a few bytes, so it must get this many right that the latest one gets wrong. */
const LEAST_GAIN = 4;
/** A match is judged by this many bytes on each side of its anchor, so one that is refused takes little time. */
const JUDGED_BYTES = 1 << 10;

export class Finder {
  private readonly sources: Sources;
  private readonly search: CopySearch;
  private readonly settings: MethodSettings;
  private readonly anchors: Anchors;
  private readonly writer = new DeltaWriter();
  /** Of the latest copy. At first it leads to the same place in the base. */
  private distance: number;

  constructor(window: number, base: Base | undefined, settings: MethodSettings) {
    this.sources = new Sources(window, base);
    this.search = base ? FOR_PATCH : FOR_WINDOW;
    this.settings = settings;
    this.distance = this.sources.baseLength;
    this.anchors = new Anchors(this.search.spacing, base ? Math.max(2 * base.length, window / 4) : window);
  }

  /** Indexes the base, and pauses now and then. */
  *learn(base: Base): Generator<void> {
    let position = 0;
    this.anchors.reserve(base.length);
    for (const piece of base.pieces()) {
      withMemory(0, () => {
        this.anchors.open(copyIn(piece), position);
        this.anchors.addAll(0, piece.length);
      });
      position += piece.length;
      yield;
    }
  }

  /** Takes the frame's next bytes. If they have copies, returns them followed by their delta, lent until the next call. */
  find(bytes: Uint8Array, checksum: () => number): Uint8Array | undefined {
    const { sources, distance } = this;
    sources.append(bytes);
    return withMemory(bytes.length, () => {
      const comparer = new Comparer(copyIn(bytes), sources);
      // An empty match at the start lets the last chunk's copy go on.
      const copies = this.extendAll(comparer, [
        { start: 0, end: 0, distance },
        ...this.findMatches(comparer),
      ]);
      if (sum(copies, ({ start, end }) => end - start) <= this.search.leastShare * bytes.length)
        return undefined;
      return this.writer.write(comparer, copies, sources.baseLength, checksum());
    });
  }

  /** Exact matches, in order, that do not overlap. */
  private findMatches(comparer: Comparer): Alignment[] {
    const { anchors, sources } = this;
    const { chunk, position } = comparer;
    const matches: Alignment[] = [];
    anchors.open(chunk, position);
    for (let at = anchors.addNext(0, chunk.length); at >= 0; at = anchors.addNext(at, chunk.length)) {
      if (anchors.earlier < 0) continue;
      // A match may replace the last two, but goes only a bounded way into them, which keeps the time linear.
      const floor = Math.max(matches.at(-3)?.end ?? 0, (matches.at(-1)?.end ?? 0) - JUDGED_BYTES);
      const match = this.matchAt(comparer, at, position + at - anchors.earlier, floor);
      if (!match) continue;
      while ((matches.at(-1)?.start ?? -1) >= match.start) matches.pop();
      match.start = Math.max(match.start, matches.at(-1)?.end ?? 0);
      matches.push(match);
      this.distance = match.distance;
      // The source's anchors are in the index already. They are renewed only if it may soon leave the window.
      const isInWindow = position + at - match.distance > sources.baseLength;
      if (isInWindow && match.distance > sources.window / 4) anchors.addAll(at, match.end);
      at = match.end;
    }
    return matches;
  }

  /** The match that covers the bytes before an anchor, at its distance or the latest one, if either is worth having. */
  private matchAt(comparer: Comparer, at: number, distance: number, floor: number): Alignment | undefined {
    const [from, to] = [Math.max(floor, at - JUDGED_BYTES), at + JUDGED_BYTES];
    const covers = ({ start, end }: Alignment, least: number): boolean => end >= at && end - start >= least;
    let match = comparer.matchAround(at - 1, distance, from, to);
    if (!covers(match, this.search.shortestMatch)) return undefined;
    const isNew = distance !== this.distance;
    if (isNew && comparer.countDifferences(match.start, match.end, this.distance) < LEAST_GAIN) {
      match = comparer.matchAround(at - 1, this.distance, from, to);
      if (!covers(match, SHORTEST_REPEAT)) return undefined;
    }
    const reach = comparer.reach(at - 1, match.distance);
    if (match.start === from)
      match.start = comparer.extend(from, Math.max(floor, reach.start), match.distance, EXACT);
    if (match.end === to) match.end = comparer.extend(to, reach.end, match.distance, EXACT);
    return match;
  }

  /** Extends each match into the gaps beside it, and joins those that meet. */
  private extendAll(comparer: Comparer, matches: Alignment[]): Copy[] {
    const judge = this.search === FOR_PATCH ? new GapJudge(comparer, this.settings) : undefined;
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
      const end = canGrow ? comparer.extend(match.end, limit, distance, this.search) : match.end;
      if (next) {
        const floor = Math.max(end, comparer.reach(next.start, next.distance).start);
        next.start = comparer.extend(next.start, floor, next.distance, this.search);
      }
      add({ start, end, distance });
      const gap = { start: end, end: Math.min(next?.start ?? Infinity, limit), distance, isDense: true };
      if (canGrow && judge?.differsLittle(gap)) add(gap);
    }
    return copies;
  }
}
