import { codecFor } from "../../entropy/codecs/index.js";
import type { Stats } from "../../stats/collector.js";
import type { CodecStats } from "../../stats/ledger.js";
import { type Column, formatTable, type Row } from "../terminal/table.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { formatColumns } from "./columns.js";
import { formatEstimates } from "./estimates.js";
import {
  formatNumber,
  formatPercent,
  formatQuotient,
  formatSigned,
  formatSpan,
  NONE,
  plural,
} from "./numbers.js";
import { formatCommonest, formatProfile } from "./pictures.js";
import { formatSweep } from "./sweep.js";
import { heading, lines, sections } from "./text.js";

const METHODS_SHOWN = 3;

function columns(label: string, titles: string[]): Column[] {
  return [{ title: label, align: "left" }, ...titles.map((title) => ({ title }))];
}

function formatSizes(stats: Stats): string {
  const row = (label: string, bits: number): Row => {
    const size = Math.ceil(bits / 8);
    return [label, formatNumber(size), formatQuotient(bits, stats.bytes, 4), formatRatio(stats.bytes, size)];
  };
  return formatTable(columns("Size", ["bytes", "bits/byte", "ratio"]), [
    row("  order-0 entropy", stats.entropyBits),
    row("  order-1 entropy", stats.order1EntropyBits),
    row("  Huffman, less its table", stats.huffmanBits),
    row("  ans compress", 8 * stats.compressedBytes),
  ]);
}

function formatChosen({ chosen: { codec, methods, copies }, bytes }: Stats): string {
  if (methods.length === 0) return "";
  const shares = methods.slice(0, METHODS_SHOWN);
  const others = methods.slice(METHODS_SHOWN);
  const share = (part: number, name: string): string =>
    `  ${formatPercent(part, bytes).padStart(6)}  ${name}`;
  const otherBytes = others.reduce((sum, method) => sum + method.bytes, 0);
  return lines(
    heading(`What ans compress chose${codec ? `, with ${codec}` : ""}`),
    ...shares.map((entry) => share(entry.bytes, entry.method)),
    ...(others.length > 0 ? [share(otherBytes, plural(others.length, "other method"))] : []),
    ...(copies
      ? [share(copies.bytes, `of the input is far copies, which save ${formatSize(copies.savedBytes)}`)]
      : []),
  );
}

function formatStreams({ chosen: { streams, rawBits, containerBits }, compressedBytes }: Stats): string {
  const coded = streams.filter(({ symbols }) => symbols > 0);
  if (coded.length === 0) return "";
  const alone = (label: string, bits: number): Row => [`  ${label}`, "", "", "", "", "", formatNumber(bits)];
  return formatTable(columns("Its bits", ["symbols", "entropy", "Huffman", "payload", "tables", "total"]), [
    ...coded.map(({ name, symbols, entropyBits, huffmanBits, payloadBits, tableBits }) => [
      `  ${name}`,
      ...[symbols, entropyBits, huffmanBits, payloadBits, tableBits, payloadBits + tableBits].map((figure) =>
        figure === null ? NONE : formatNumber(figure),
      ),
    ]),
    ...(rawBits > 0 ? [alone("raw bits", rawBits)] : []),
    alone("container", containerBits),
    alone("output", 8 * compressedBytes),
  ]);
}

function formatAccounts({ codecs, entropyBits }: Stats): string {
  const row = (label: string, cell: (run: CodecStats) => string): Row => [`  ${label}`, ...codecs.map(cell)];
  const term = (label: string, bits: (run: CodecStats) => number): Row =>
    row(label, (run) => formatSigned(bits(run)));
  const termIfAny = (label: string, bits: (run: CodecStats) => number): Row[] =>
    codecs.some((run) => Math.round(bits(run)) !== 0) ? [term(label, bits)] : [];
  const output = (run: CodecStats): number => run.payloadBits + run.tableBits + run.containerBits;
  const distance = (run: CodecStats): string =>
    entropyBits === 0 ? NONE : `${formatSigned(100 * (output(run) / entropyBits - 1), 3)}%`;

  const labels = codecs.map((run) => codecFor(run).label);
  return formatTable(columns("Bits at order 0", labels), [
    row("entropy", () => formatNumber(entropyBits)),
    ...termIfAny("gain from blocks", (run) => -run.splitGainBits),
    ...termIfAny("storing, not coding", (run) => run.storedLossBits),
    term("frequency rounding", (run) => run.roundingBits),
    term("coder redundancy", (run) => run.redundancyBits),
    row("  the paper's limit", ({ boundBits, modelBits }) =>
      boundBits === null ? "(none)" : `(${formatNumber(boundBits - modelBits)})`,
    ),
    term("tables", (run) => run.tableBits),
    term("container", (run) => run.containerBits),
    row("output", (run) => formatNumber(output(run))),
    row("  against entropy", distance),
    row("blocks", (run) => formatNumber(run.blocks)),
    row("table log r", (run) => formatSpan(run.tableLogs)),
  ]);
}

export function formatStats(name: string, stats: Stats, inFull: boolean): string {
  const { bytes, distinctSymbols, sweep } = stats;
  return sections(
    lines(`${heading(name)}: ${formatSize(bytes)}, ${plural(distinctSymbols, "distinct symbol")}`),
    formatSizes(stats),
    formatChosen(stats),
    formatColumns(stats, inFull),
    formatStreams(stats),
    formatAccounts(stats),
    formatCommonest(stats.counts, bytes),
    formatProfile(stats.profile, bytes),
    sweep ? formatSweep(sweep) : "",
    formatEstimates(stats),
  );
}
