// Finding the texts in an input that would gain from being split into columns.
import type { Span } from "../../base/memory.js";
import { type Analysis, zeroFreeSpans } from "../index.js";
import { HEADER_SHARE } from "../regions/index.js";
import { type SyntaxTrial, trySyntaxes } from "./trial.js";

export interface Structured extends Span, SyntaxTrial {}

/** A score below this is within the sample's error. Lowering it finds more texts, and wastes more plans on source code. */
const LEAST_SCORE = 0.04;

function ifStructured(text: Span): Structured[] {
  const trial = trySyntaxes(text);
  return trial && trial.score > LEAST_SCORE ? [{ address: text.address, length: text.length, ...trial }] : [];
}

/** The structured texts of at least `leastPart` bytes, such as the members of an archive; or else the whole input, if it is one. */
export function findStructured(input: Analysis, leastPart: number): Structured[] {
  const spans = input.content === "mixed" ? zeroFreeSpans(input, leastPart) : [];
  const isOneText = spans.some(({ length }) => length > (1 - HEADER_SHARE) * input.length);
  const members = isOneText ? [] : spans.flatMap(ifStructured);
  return members.length > 0 ? members : ifStructured(input);
}

/** Equal for texts that are likely to have the same fields. */
export function kindOf({ syntax }: Structured): string {
  return JSON.stringify(syntax);
}
