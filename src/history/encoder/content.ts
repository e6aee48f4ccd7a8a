// Chooses a dictionary's content: the segments of the samples that cover the most of what samples share.

import { viewOf } from "../history.js";
import type { Corpus } from "./corpus.js";

export interface Segment {
  start: number;
  end: number;
}

interface Candidate extends Segment {
  /** For each byte, the worth of its grams that are in no chosen segment. It may be out of date, and is then too high. */
  score: number;
}

/** A gram is this many bytes in a row. */
const GRAM = 8;
const HASH_LOG = 22;
/** Whole samples serve best, since a message can then follow one from field to field. */
const MAX_SEGMENT = 1 << 13;
/** A gram is worth the square root of the number of samples that have it, less this. So one in a single sample counts little. */
const WORTH_OFFSET = 0.9;
/** Each round takes the segments that score this share of the best. A higher one chooses better, in more rounds. */
const OF_BEST = 0.9;

/** For each position, a hash of the gram there; and for each hash, its worth, which grows with the samples that have it. */
function countGrams({ bytes, bounds }: Corpus): { grams: Int32Array; worth: Float32Array } {
  const view = viewOf(bytes);
  const grams = new Int32Array(bytes.length);
  const worth = new Float32Array(1 << HASH_LOG);
  const lastSeen = new Int32Array(1 << HASH_LOG);
  for (let sample = 1; sample < bounds.length; sample++) {
    for (let at = bounds[sample - 1]; at + GRAM <= bounds[sample]; at++) {
      const mixed = Math.imul(view.getInt32(at, true), 0x9e3779b1) ^ view.getInt32(at + 4, true);
      const gram = Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> (32 - HASH_LOG);
      grams[at] = gram;
      if (lastSeen[gram] !== sample) worth[gram]++;
      lastSeen[gram] = sample;
    }
  }
  for (let gram = 0; gram < worth.length; gram++)
    if (worth[gram] > 0) worth[gram] = Math.sqrt(worth[gram]) - WORTH_OFFSET;
  // The last positions of a sample have no gram.
  worth[0] = 0;
  return { grams, worth };
}

/** Cuts each sample into equal segments of at most `longest` bytes. */
function divide({ bounds }: Corpus, longest: number): Candidate[] {
  const candidates: Candidate[] = [];
  for (let sample = 1; sample < bounds.length; sample++) {
    const length = bounds[sample] - bounds[sample - 1];
    const step = Math.ceil(length / Math.ceil(length / longest));
    for (let start = bounds[sample - 1]; start < bounds[sample]; start += step) {
      candidates.push({ start, end: Math.min(start + step, bounds[sample]), score: Infinity });
    }
  }
  return candidates;
}

/** Segments of `size` bytes in all, or fewer if no more are of use. The best comes first. */
export function chooseSegments(corpus: Corpus, size: number): Segment[] {
  const { grams, worth } = countGrams(corpus);
  const visited = new Int32Array(worth.length);
  let visit = 0;
  const score = ({ start, end }: Segment): number => {
    let sum = 0;
    visit++;
    for (let at = start; at < end; at++) {
      if (visited[grams[at]] !== visit) sum += worth[grams[at]];
      visited[grams[at]] = visit;
    }
    return sum / (end - start + GRAM);
  };

  let candidates = divide(corpus, Math.min(MAX_SEGMENT, size / 4));
  // Greedy, by a falling threshold. A score only ever falls, so an old one that is too low need not be renewed.
  const chosen: Segment[] = [];
  let left = size;
  for (let threshold = Number.MAX_VALUE; left > 0 && candidates.length > 0; ) {
    let best = 0;
    for (let index = candidates.length - 1; index >= 0 && left > 0; index--) {
      const candidate = candidates[index];
      if (candidate.score >= threshold) candidate.score = score(candidate);
      if (candidate.score >= threshold) {
        const end = Math.min(candidate.end, candidate.start + left);
        chosen.push({ start: candidate.start, end });
        left -= end - candidate.start;
        for (let at = candidate.start; at < end; at++) worth[grams[at]] = 0;
        candidate.score = 0;
      }
      best = Math.max(best, candidate.score);
    }
    candidates = candidates.filter((candidate) => candidate.score > 0);
    threshold = OF_BEST * best;
  }
  return chosen;
}
