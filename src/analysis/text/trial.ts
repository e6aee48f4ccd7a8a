// Choosing the syntax of a text by a trial. A sample is scanned in each way that its bytes allow, and the cells of
// each are priced. The cheapest way wins, and its price says what columns would gain over matches.
import { ceilLog2 } from "../../base/bits.js";
import { least, spread, sum } from "../../base/lists.js";
import {
  type Address,
  allocate,
  allocateZeros,
  bytesOf,
  copyIn,
  gather,
  heap32,
  type Span,
  scoped,
} from "../../base/memory.js";
import { takeSample } from "../../entropy/blocks/sample.js";
import { countAll } from "../../entropy/blocks/split.js";
import { TALLY_BYTES } from "./addresses.js";
import { kernels } from "./generated/text.js";
import { prepareScanners, type Syntax, scan } from "./syntax.js";
import {
  guessCycle,
  guessDelimited,
  guessFixedWidth,
  isConventional,
  newlineOf,
  type Shares,
} from "./tables.js";

export interface SyntaxTrial {
  syntax: Syntax;
  /** Roughly 1 - (size as columns) / (size as matches). Negative if columns are larger. */
  gain: number;
  /** The gain, adjusted for how far it can be trusted: see JUDGING. */
  score: number;
  /** How many fields the sample has. 0 for a table, whose fields are quicker to plan and gain more than they seem to. */
  irregularFields: number;
}

/** The bytes are counted in a sample of this length, from all over the text. */
const COUNTED = 1 << 12;
/** The trial's sample grows with the square root of the text's length, and has so many lines, within bounds. A larger one errs less, and is slower. */
const SAMPLE = { perRoot: 20, mostShare: 1 / 16, lines: 16, least: 3 << 10, most: 1 << 16 };
/** The sample's windows. The first is a warm-up that is not priced: its strings are all new, and would dominate the price. */
const WINDOWS = 4;
/** Binary data has more control bytes than this share, not counting white space and two kinds that may separate cells and rows. */
const MOST_CONTROLS = 0.01;
/** A syntax with named fields gets a trial if these pairs of bytes are common enough. */
const TELLTALES = [
  { name: "xml", pairs: ["</", "/>"] },
  { name: "json", pairs: ['":', "],"] },
  { name: "sql", pairs: ["),", ");"] },
  { name: "fastq", pairs: ["\n+"] },
] as const;
/** The pairs, and the digits, that are needed for each sampled byte. Lowering them wastes time on prose and source code. */
const LEAST_PAIRS = 0.002;
const LEAST_DIGITS = 0.02;
// biome-ignore format: a table
/**
 * How each kind of syntax is judged. `fieldBits` is what a field takes in the graph and in its tables. A syntax's score
 * is its gain times `weight`, plus `bias`. The weights favour those that a text is unlikely to fit by chance, whose gain a
 * short sample understates: it has few rows to learn from, and its windows start in mid-document. The biases hold back
 * the loose syntaxes, and keep the XML or JSON members of an archive in one part even if some of them gain nothing.
 */
const JUDGING = {
  table:  { fieldBits: 150, weight: 1.7, bias: 0 },
  nested: { fieldBits: 700, weight: 2.2, bias: 0.25 },
  sql:    { fieldBits: 400, weight: 2.2, bias: 0 },
  log:    { fieldBits: 400, weight: 1,   bias: 0 },
  loose:  { fieldBits: 300, weight: 1,   bias: -0.035 },
};

/** A syntax is skipped if it would have to save more than this share to beat an earlier one. */
const MOST_GAIN = 0.8;

function isBinary(shareOf: Shares): boolean {
  let [total, commonest, second] = [0, 0, 0];
  for (let byte = 0; byte < 32; byte++) {
    const share = byte === 9 || byte === 10 || byte === 13 ? 0 : shareOf(byte);
    total += share;
    second = Math.max(second, Math.min(commonest, share));
    commonest = Math.max(commonest, share);
  }
  return total - commonest - second > MOST_CONTROLS;
}

/** Windows from all over the text. Each is trimmed to whole lines, unless that would take much of it. */
function windowsOf(text: Span, sampleLength: number, newline: number): Span[] {
  const length = Math.floor(Math.min(sampleLength, text.length) / WINDOWS);
  return spread(text.length, WINDOWS, length).map((offset) => {
    const window = { address: text.address + offset, length };
    const [start, end] = [bytesOf(window).indexOf(newline) + 1, bytesOf(window).lastIndexOf(newline) + 1];
    return end - start > length / 3 ? { address: window.address + start, length: end - start } : window;
  });
}

function candidatesFor(text: Span, sample: Span, windows: Span[], shareOf: Shares): Syntax[] {
  const end = sample.address + sample.length;
  const countPairs = (pair: string): number =>
    kernels.countPairs(sample.address, end, pair.charCodeAt(0), pair.charCodeAt(1));
  const named = TELLTALES.filter(({ pairs }) => sum(pairs, countPairs) > LEAST_PAIRS * sample.length);
  const hasDigits = sum([..."0123456789"], (digit) => shareOf(digit.charCodeAt(0))) > LEAST_DIGITS;
  return [
    ...named.map(({ name }) => ({ name })),
    ...guessDelimited(windows, shareOf),
    ...guessFixedWidth(sample),
    ...(hasDigits ? [{ name: "log" } as const] : []),
    ...guessCycle(text, shareOf),
  ];
}

function kindOf(syntax: Syntax): keyof typeof JUDGING {
  if (syntax.name === "delimited")
    return isConventional(syntax.delimiter) && syntax.isSteady && syntax.width > 2 ? "table" : "loose";
  if (syntax.name === "fixed" || syntax.name === "cycle") return "loose";
  if (syntax.name === "fastq") return "table";
  return syntax.name === "xml" || syntax.name === "json" ? "nested" : syntax.name;
}

/** Scans the sample in each syntax that has a chance. Nothing before `warmUp` is priced. */
function runTrials(
  text: Span,
  sample: Span,
  warmUp: Address,
  counts: Int32Array,
  syntaxes: Syntax[],
): SyntaxTrial[] {
  const end = sample.address + sample.length;
  const log = ceilLog2(sample.length + 2);
  const matchBits = kernels.priceMatches(
    sample.address,
    warmUp,
    end,
    copyIn(new Uint8Array(counts.buffer)).address,
    Math.min(text.length, COUNTED),
    allocateZeros(4 << log),
    log,
    allocate(4 * sample.length + 4),
  );
  const trials: SyntaxTrial[] = [];
  for (const syntax of syntaxes) {
    const { fieldBits, weight, bias } = JUDGING[kindOf(syntax)];
    if (trials.some(({ score }) => score > MOST_GAIN * weight)) continue;
    const columnBits = scoped(() => {
      scan(sample, syntax);
      const fields = kernels.fieldsFound();
      const graphBits = (fieldBits * fields * (end - warmUp)) / text.length;
      const tallies = allocateZeros(2 * TALLY_BYTES * fields);
      return graphBits + kernels.priceCells(warmUp, end, tallies, allocateZeros(8 << log), log);
    });
    const irregularFields = kindOf(syntax) === "table" ? 0 : kernels.fieldsFound() - 1;
    const gain = 1 - (columnBits + 1) / (matchBits + 1);
    trials.push({ syntax, gain, score: weight * gain + bias, irregularFields });
  }
  return trials;
}

function sampleLength(text: Span, lineLength: number): number {
  const forLength = Math.min(SAMPLE.perRoot * Math.sqrt(text.length), SAMPLE.mostShare * text.length);
  const wanted = Math.max(forLength, SAMPLE.lines * lineLength);
  return Math.max(SAMPLE.least, Math.min(wanted, SAMPLE.most, text.length / 4));
}

/** The syntax with the best score. Undefined if none is worth a trial. */
export function trySyntaxes(text: Span): SyntaxTrial | undefined {
  return scoped(() => {
    const counted = takeSample(text, COUNTED);
    const first = countAll(counted) >> 2;
    const counts = heap32.slice(first, first + 256);
    const shareOf: Shares = (byte) => counts[byte] / counted.length;
    if (isBinary(shareOf)) return undefined;

    prepareScanners();
    const newline = newlineOf(shareOf);
    const windows = windowsOf(text, sampleLength(text, counted.length / (counts[newline] || 1)), newline);
    const sample = gather(windows);
    const syntaxes = candidatesFor(text, sample, windows, shareOf);
    if (syntaxes.length === 0) return undefined;
    const trials = runTrials(text, sample, sample.address + windows[0].length, counts, syntaxes);
    return least(trials, ({ score }) => -score);
  });
}
