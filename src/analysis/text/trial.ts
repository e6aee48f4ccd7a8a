// Choosing the syntax of a text by a trial. A sample is scanned in each way that its bytes allow, and the cells of
// each are priced. The cheapest way wins, and its price says what columns would gain over matches.
import { ceilLog2 } from "../../base/bits.js";
import { least, spread, sum } from "../../base/lists.js";
import {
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
import { guessDelimited, guessFixedWidth, isConventional, newlineOf, type Shares } from "./tables.js";

export interface SyntaxTrial {
  syntax: Syntax;
  /** Roughly the share of the size as matches that columns would save. Negative if they would lose. */
  gain: number;
}

/** The bytes are counted in a sample of this length, from all over the text. */
const COUNTED = 1 << 12;
/** The trial's sample grows with the square root of the text's length, and has so many lines, within bounds. A larger one errs less, and is slower. */
const SAMPLE = { perRoot: 20, lines: 16, least: 1 << 12, most: 1 << 16 };
/** The first window only teaches the estimates, whose first strings would otherwise outweigh all the rest. */
const WINDOWS = 4;
/** Binary data has more control bytes than this share, not counting white space and one kind that may be a separator. */
const MOST_CONTROLS = 0.01;
/** A syntax with named fields gets a trial if these pairs of bytes are common enough. */
const TELLTALES = [
  { name: "xml", pairs: ["</", "/>"] },
  { name: "json", pairs: ['":', "],"] },
  { name: "sql", pairs: ["),", ");"] },
  { name: "fastq", pairs: ["\n+"] },
] as const;
/** For each byte of the sample. Lower bounds let more texts have a trial, at the cost of time on prose and source code. */
const LEAST_PAIRS = 0.002;
const LEAST_DIGITS = 0.02;
// biome-ignore format: a table
/**
 * How each kind of syntax is judged. `fieldBits` is what a field takes in the graph and in its tables. `weight`
 * multiplies the estimated gain. A short sample understates it for a syntax that a text is unlikely to fit by chance:
 * there are few rows to learn from, windows start in mid-document, and all fields' letters are priced alike. The
 * `handicap` is then subtracted. It holds back the loose syntaxes, which do fit by chance, and it keeps the XML or JSON
 * members of an archive in one part even if some of them gain nothing.
 */
const JUDGING = {
  fastq:  { weight: 3,    fieldBits: 150, handicap: 0 },
  table:  { weight: 1.7,  fieldBits: 150, handicap: 0 },
  nested: { weight: 2.2,  fieldBits: 400, handicap: -0.1 },
  sql:    { weight: 2.2,  fieldBits: 400, handicap: 0 },
  log:    { weight: 1,    fieldBits: 400, handicap: 0 },
  loose:  { weight: 1,    fieldBits: 200, handicap: 0.035 },
};

/** A syntax is skipped if it would have to save more than this share to beat an earlier one. */
const MOST_GAIN = 0.8;

function isBinary(shareOf: Shares): boolean {
  let [total, commonest] = [0, 0];
  for (let byte = 0; byte < 32; byte++) {
    const share = byte === 9 || byte === 10 || byte === 13 ? 0 : shareOf(byte);
    total += share;
    commonest = Math.max(commonest, share);
  }
  return total - commonest > MOST_CONTROLS;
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

function candidatesFor(sample: Span, windows: Span[], shareOf: Shares): Syntax[] {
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
  ];
}

function kindOf(syntax: Syntax): keyof typeof JUDGING {
  if (syntax.name === "delimited")
    return isConventional(syntax.delimiter) && syntax.isSteady && syntax.width > 2 ? "table" : "loose";
  if (syntax.name === "fixed") return "loose";
  return syntax.name === "xml" || syntax.name === "json" ? "nested" : syntax.name;
}

/** Undefined if no syntax is worth a trial. */
export function trySyntaxes(text: Span): SyntaxTrial | undefined {
  return scoped(() => {
    const counted = takeSample(text, COUNTED);
    const first = countAll(counted) >> 2;
    const counts = heap32.slice(first, first + 256);
    const shareOf: Shares = (byte) => counts[byte] / counted.length;
    if (isBinary(shareOf)) return undefined;

    prepareScanners();
    const newline = newlineOf(shareOf);
    const wanted = Math.max(
      SAMPLE.least,
      SAMPLE.perRoot * Math.sqrt(text.length),
      SAMPLE.lines / (shareOf(newline) || 1 / counted.length),
    );
    const windows = windowsOf(
      text,
      Math.min(wanted, SAMPLE.most, Math.max(SAMPLE.least, text.length / 4)),
      newline,
    );
    const sample = gather(windows);
    const candidates = candidatesFor(sample, windows, shareOf);
    if (candidates.length === 0) return undefined;

    const [warmUp, end] = [sample.address + windows[0].length, sample.address + sample.length];
    const log = ceilLog2(sample.length + 2);
    const matchBits = kernels.priceMatches(
      sample.address,
      warmUp,
      end,
      copyIn(new Uint8Array(counts.buffer)).address,
      counted.length,
      allocateZeros(4 << log),
      log,
      allocate(4 * sample.length + 4),
    );
    const gainOf = (syntax: Syntax): number => {
      const { weight, fieldBits, handicap } = JUDGING[kindOf(syntax)];
      scan(sample, syntax);
      const fields = kernels.fieldsFound();
      const tallies = allocateZeros(2 * TALLY_BYTES * fields);
      const cellBits = kernels.priceCells(warmUp, end, tallies, allocateZeros(8 << log), log);
      const graphBits = (fieldBits * fields * (end - warmUp)) / text.length;
      return weight * (1 - (cellBits + graphBits + 1) / (matchBits + 1)) - handicap;
    };
    const trials: SyntaxTrial[] = [];
    for (const syntax of candidates) {
      const mostGain = MOST_GAIN * JUDGING[kindOf(syntax)].weight;
      if (trials.every(({ gain }) => gain < mostGain))
        trials.push({ syntax, gain: scoped(() => gainOf(syntax)) });
    }
    return least(trials, ({ gain }) => -gain);
  });
}
