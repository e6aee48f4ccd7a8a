// The contest among methods for a chunk.

import { isText, order0Bits } from "../blocks/sample.js";
import { effortOf } from "../blocks/settings.js";
import { type Span, scoped } from "../kernels/memory.js";
import { MAX_CHUNK } from "../kernels/zones.js";
import { times } from "../lists.js";
import { cutPiece } from "./cuts/index.js";
import { encoders } from "./generated/encoders.js";
import type { Encoding, Proposal, Rival } from "./method.js";
import type { MethodSettings } from "./options.js";

export interface Choice extends Rival {
  kind: number;
  encode(chunk: Span): Encoding;
}

/**
 * `ultra` must not lose to level 9, so it doubts every estimate by a further number of bits, and some for each byte:
 * estimates err most where little is left.
 */
const ULTRA_DOUBT_BITS = 1 << 14;
const ULTRA_DOUBT_PER_BYTE = 0.1;

const QUICK_LEVEL = 5;
const SHORT_TEXT = 1 << 15;
const OUTRIGHT_SHARE = 0.8;
/** Text with few letters, such as sequencing reads, can afford contexts however short it is. */
const NARROW_TEXT_BITS = 4.8;
/** A chunk this long stays in the cache, and lets threads share its decoding evenly. */
const SLICE = 1 << 20;
export const MOST_SLICES = MAX_CHUNK / SLICE;

type Method = (typeof encoders)[number];

const textFirst = /* @__PURE__ */ orderForText();

function orderForText(): Method[] {
  const isMatches = ({ name }: Method): boolean => name === "matches";
  return [...encoders.filter(isMatches), ...encoders.filter((method) => !isMatches(method))];
}

/**
 * In short text the other methods take longer to propose than matches do to parse, and seldom win. These are the bits
 * below which matches win outright, or 0 if the chunk is not such text.
 */
function outrightWin(chunk: Span, { effort, methods }: MethodSettings): number {
  if (chunk.length > SHORT_TEXT || effort.exhaustive || methods || !isText(chunk)) return 0;
  const bits = order0Bits(chunk);
  return bits < NARROW_TEXT_BITS ? 0 : OUTRIGHT_SHARE * bits * chunk.length;
}

/** The plans worth encoding, the most promising first. There is at least one. */
export function choose(chunk: Span, settings: MethodSettings): Choice[] {
  const choices: Choice[] = [];
  let bitsToBeat = Infinity;
  const add = ({ name, kind, encoder }: Method, { plan, bits, unit }: Proposal<unknown>): void => {
    choices.push({ name, kind, plan, bits, unit, encode: (part) => encoder.encode(part, plan, settings) });
    bitsToBeat = Math.min(bitsToBeat, bits);
  };
  const outright = outrightWin(chunk, settings);
  for (const method of outright > 0 ? textFirst : encoders) {
    if (settings.methods && !settings.methods.includes(method.name)) continue;
    for (const proposal of method.encoder.propose(chunk, settings, bitsToBeat, choices))
      add(method, proposal);
    if (method === textFirst[0] && bitsToBeat < outright) break;
  }
  if (choices.length === 0)
    add(encoders.filter(({ name }) => name === "plain")[0], { plan: { forecasts: [] }, bits: 0 });
  return choices
    .sort((a, b) => a.bits - b.bits)
    .slice(0, settings.ultra ? undefined : settings.effort.trials);
}

/** Whether a choice might yet beat one that has encoded the chunk to `bits`. */
export function worthTrying(
  choice: Choice,
  bits: number,
  chunk: Span,
  { effort, ultra }: MethodSettings,
): boolean {
  const further = ultra ? ULTRA_DOUBT_BITS + ULTRA_DOUBT_PER_BYTE * chunk.length : 0;
  return choice.bits < bits * (1 + effort.doubt) + further;
}

/** Chunks of about one size, if there is only one choice and that allows them. */
export function slicesOf(chunk: Span, choices: Choice[]): Span[] {
  const { unit } = choices[0];
  const count = Math.ceil(chunk.length / SLICE);
  if (!unit || count === 1 || choices.length > 1) return [chunk];
  const step = unit * Math.ceil(chunk.length / count / unit);
  return times(count, (i) => ({
    address: chunk.address + i * step,
    length: Math.min(step, chunk.length - i * step),
  }));
}

/**
 * The chunks that a piece becomes. Two neighbours that would both go to matches are better off together. Finding
 * that out takes a quick contest for each, which only the searching levels can afford.
 */
export function chunksOf(piece: Span, settings: MethodSettings): Span[] {
  const parts = settings.methods ? [piece] : cutPiece(piece);
  if (parts.length === 1 || !settings.effort.exhaustive) return parts;
  const quick = { ...settings, ultra: false, level: QUICK_LEVEL, effort: effortOf(QUICK_LEVEL) };
  const repeating = parts.map((part) => scoped(() => choose(part, quick)[0].name === "matches"));
  const chunks: Span[] = [];
  parts.forEach((part, i) => {
    if (repeating[i] && repeating[i - 1]) chunks[chunks.length - 1].length += part.length;
    else chunks.push(part);
  });
  return chunks;
}
