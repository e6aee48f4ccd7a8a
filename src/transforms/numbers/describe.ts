// What was found in a chunk, in words: "2 channels of i16, 8 samples back".
import type { Column, Header, Mode } from "./format.js";
import { isFloat, typeName, WIDE } from "./shape.js";

const FRAMES_FROM = 64;

function modeWords(mode: Mode, { field }: Column): string {
  if ("size" in mode) return ` from ${mode.size} distinct`;
  if ("scale" in mode) {
    const step = mode.kind === "quotient" ? 1 / mode.scale : mode.scale;
    return ` in steps of ${Number(step.toPrecision(6))}`;
  }
  if (!("factor" in mode)) return " holding f32";
  // A power of two only parts a float's mantissa, or the halves of a wide number, which says nothing of the data.
  const merelySplit = (isFloat(field) || field.width === WIDE) && /^10*$/.test(mode.factor.toString(2));
  return mode.factor === 1 || merelySplit ? "" : ` in steps of ${mode.factor}`;
}

/** "2 channels of i16", or "3 i32 + u16 + f64". */
function fieldWords(columns: Column[]): string {
  const groups: { words: string; count: number }[] = [];
  for (const column of columns.toSorted((a, b) => a.field.offset - b.field.offset)) {
    const words = typeName(column.field) + modeWords(column.mode, column);
    const last = groups.at(-1);
    if (last?.words === words) last.count++;
    else groups.push({ words, count: 1 });
  }
  if (groups.length === 1 && columns.length > 1) return `${columns.length} channels of ${groups[0].words}`;
  return groups.map(({ words, count }) => (count > 1 ? `${count} ${words}` : words)).join(" + ");
}

function predictorWords({ columns, row }: Header): string[] {
  const predictors = columns.map(({ predictor }) => predictor).filter((predictor) => "terms" in predictor);
  if (predictors.length === 0 && columns.every(({ mode }) => mode.kind !== "steps")) return [];
  const terms = predictors.flatMap((predictor) => predictor.terms);
  const inRow = terms.filter(({ back, lag }) => back === 0 && lag < (row / 2 || FRAMES_FROM));
  const order = Math.max(1, ...inRow.map(({ lag }) => lag));
  const words = [order === 1 ? "1 sample back" : `${order} samples back`];
  if (terms.some(({ lag }) => lag >= Math.max(4 * row, FRAMES_FROM))) words.push("across frames");
  if (terms.some(({ back }) => back > 0)) words.push("across fields");
  return words;
}

export function describe(header: Header): string {
  const rows = header.row > 0 ? [`rows of ${header.row}`] : [];
  return [fieldWords(header.columns), ...rows, ...predictorWords(header)].join(", ");
}
