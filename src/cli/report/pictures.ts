// The two pictures of `ans stats`. Colour adds nothing to them that their shapes do not say.
import { type EntropyWindow, MAX_WINDOWS } from "../../stats/profile.js";
import { STDOUT } from "../files/standard-streams.js";
import { paint } from "../terminal/colour.js";
import { escapeControls } from "../terminal/escape.js";
import { formatSize } from "../terminal/units.js";
import { formatNumber, formatPercent } from "./numbers.js";
import { heading, lines } from "./text.js";

const COMMONEST = 8;
const BAR_WIDTH = 56;
/** The bits per byte at the top of each row of the chart. */
const CHART_ROWS = [8, 6, 4, 2];
const BITS_PER_ROW = 2;

/** A cell that is from zero to eight eighths full, filling from the left or from the bottom. */
interface Glyphs {
  across: string;
  upward: string;
}

const BLOCKS: Glyphs = { across: " ▏▎▍▌▋▊▉█", upward: " ▁▂▃▄▅▆▇█" };
const ASCII: Glyphs = { across: " ||||####", upward: " __..::##" };

function glyphs(): Glyphs {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  return process.platform === "win32" || /utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || "") ? BLOCKS : ASCII;
}

function cell(ramp: string, fullness: number): string {
  return ramp[Math.min(Math.max(Math.round(8 * fullness), 0), 8)];
}

function ink(cells: string[]): string {
  return paint(STDOUT, "cyan", cells.join("").trimEnd());
}

/** A byte above 127 is no character on its own, so it is shown as a number too. */
function symbolName(symbol: number): string {
  return `'${symbol < 128 ? escapeControls(String.fromCharCode(symbol)) : `\\x${symbol.toString(16)}`}'`;
}

export function formatCommonest(counts: readonly number[], bytes: number): string {
  const commonest = counts
    .map((count, symbol) => ({ count, symbol }))
    .filter(({ count }) => count > 0)
    .sort((a, b) => b.count - a.count)
    .slice(0, COMMONEST);
  if (commonest.length === 0) return "";
  const { across } = glyphs();
  const bars = commonest.map(({ count, symbol }) => {
    const length = Math.max((BAR_WIDTH * count) / commonest[0].count, 1 / 8);
    const bar = Array.from({ length: BAR_WIDTH }, (_, column) => cell(across, length - column));
    return `  ${symbolName(symbol).padEnd(6)} ${formatPercent(count, bytes).padStart(6)}  ${ink(bar)}`;
  });
  return lines(heading("Commonest symbols"), ...bars);
}

export function formatProfile(windows: readonly EntropyWindow[], bytes: number): string {
  if (windows.length < 2) return "";
  const rates = windows.map((window) => window.entropyBits / window.bytes);
  // There are no more windows than columns, so each window gets at least one.
  const columns = Array.from(
    { length: MAX_WINDOWS },
    (_, column) => rates[Math.floor((column * rates.length) / MAX_WINDOWS)],
  );
  const { upward } = glyphs();
  const rows = CHART_ROWS.map((top) => {
    const cells = columns.map((rate) => cell(upward, (rate - top) / BITS_PER_ROW + 1));
    return `  ${top} |${ink(cells)}`;
  });
  const range = `${formatNumber(Math.min(...rates), 2)} to ${formatNumber(Math.max(...rates), 2)}`;
  return lines(
    `${heading("Entropy along the input")}: ${range} bits/byte, in windows of ${formatSize(windows[0].bytes)}`,
    ...rows,
    `  0 +${` ${formatSize(bytes)}`.padStart(MAX_WINDOWS, "-")}`,
  );
}
