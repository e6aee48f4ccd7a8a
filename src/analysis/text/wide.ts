// Recognising text in 16-bit units, such as UTF-16.
import { spread } from "../../base/lists.js";
import { heap, type Span } from "../../base/memory.js";

export interface WideText {
  name: "wide";
  isBigEndian: boolean;
}

/** So many stretches of so many units are looked at. */
const WINDOWS = 8;
const UNITS = 32;
/** In any script, text has this share of white space and ASCII marks. Unlike small numbers, it has few control codes. */
const LEAST_MARKS = 0.04;
const MOST_CONTROLS = 0.01;
const [TAB, RETURN, ESCAPE, SPACE, LAST_MARK] = [9, 13, 27, 32, 47];

function isWideText({ address, length }: Span, highByte: 0 | 1): boolean {
  let [marks, controls] = [0, 0];
  for (const start of spread(length >> 1, WINDOWS, UNITS)) {
    for (let at = address + 2 * start; at < address + 2 * (start + UNITS); at += 2) {
      const code = 256 * heap[at + highByte] + heap[at + 1 - highByte];
      if (code < SPACE && (code < TAB || code > RETURN) && code !== ESCAPE) controls++;
      else if (code <= LAST_MARK) marks++;
    }
  }
  return marks > LEAST_MARKS * WINDOWS * UNITS && controls < MOST_CONTROLS * WINDOWS * UNITS;
}

/** Undefined if the input is no such text. */
export function wideTextIn(input: Span): WideText | undefined {
  if (input.length < 2 * UNITS) return undefined;
  if (isWideText(input, 1)) return { name: "wide", isBigEndian: false };
  return isWideText(input, 0) ? { name: "wide", isBigEndian: true } : undefined;
}
