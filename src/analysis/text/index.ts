// Finding the texts in an input that would gain from being split into columns.
import type { Span } from "../../base/memory.js";
import { type Analysis, zeroFreeSpans } from "../index.js";
import { HEADER_SHARE } from "../regions/index.js";
import { type SyntaxTrial, trySyntaxes } from "./trial.js";

export interface Structured extends Span, SyntaxTrial {}

/** A score below this is within the sample's error. Lowering it finds more texts, and wastes more plans on source code. */
const LEAST_SCORE = 0.04;

/**
 * An archive's small members look regular for their headers alone, and source code for a few lines at a time. So in an
 * archive, a syntax with irregular fields must gain this share, and more for each field, since many fields suggest
 * many unlike files. XML seldom fits by chance.
 */
const LEAST_GAIN_IN_ARCHIVE = { share: 0.2, perField: 0.001 };

function ifStructured(text: Span, isInArchive: boolean): Structured[] {
  const trial = trySyntaxes(text);
  if (!trial || trial.score <= LEAST_SCORE) return [];
  const mayBeChance = trial.irregularFields > 0 && trial.syntax.name !== "xml";
  const leastGain = LEAST_GAIN_IN_ARCHIVE.share + LEAST_GAIN_IN_ARCHIVE.perField * trial.irregularFields;
  if (isInArchive && mayBeChance && trial.gain < leastGain) return [];
  return [{ address: text.address, length: text.length, ...trial }];
}

/** The structured texts of at least `leastPart` bytes, such as the members of an archive; or else the whole input, if it is one. */
export function findStructured(input: Analysis, leastPart: number): Structured[] {
  const spans = zeroFreeSpans(input, Math.max(1, Math.min(leastPart, input.length >> 1)));
  if (spans.some(({ length }) => length > (1 - HEADER_SHARE) * input.length))
    return ifStructured(input, false);
  const large = input.content === "mixed" ? spans.filter(({ length }) => length >= leastPart) : [];
  const members = large.flatMap((span) => ifStructured(span, true));
  return members.length > 0 ? members : ifStructured(input, true);
}

/** Equal for texts that are likely to have the same fields. */
export function kindOf({ syntax }: Structured): string {
  return JSON.stringify(syntax);
}
