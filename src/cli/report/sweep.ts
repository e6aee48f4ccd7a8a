import type { Sweep } from "../../stats/collector.js";
import type { CodecStats } from "../../stats/ledger.js";
import { formatTable } from "../terminal/table.js";
import { formatNumber, formatSpan, NONE } from "./numbers.js";
import { heading, lines, sections } from "./text.js";

const UNIT = "in bits per 1,000 coded bytes";

/** Large figures lose their decimal, which keeps ten columns within the width. */
function perThousand(bits: number, { codedBytes }: CodecStats): string {
  if (codedBytes === 0) return NONE;
  const rate = (1000 * bits) / codedBytes;
  return formatNumber(rate, Math.abs(rate) < 999.95 ? 1 : 0);
}

const redundancy = (run: CodecStats): string => perThousand(run.redundancyBits, run);
const limit = (run: CodecStats): string =>
  run.boundBits === null ? NONE : perThousand(run.boundBits - run.modelBits, run);

function formatShuffles({ tableLogs }: Sweep): string {
  const rows = tableLogs.map(({ tableLog, shuffles: runs }) => {
    const [first] = runs;
    const used = formatSpan(first.tableLogs);
    return [tableLog, used, perThousand(first.roundingBits, first), limit(first), ...runs.map(redundancy)];
  });
  const shuffles = tableLogs[0].shuffles.map((run) => ("shuffle" in run ? run.shuffle : NONE));
  const columns = ["r", "used", "rounding", "limit", ...shuffles].map((title) => ({ title }));
  return (
    lines(heading(`Redundancy of tans against r, ${UNIT}`)) +
    formatTable(columns, rows) +
    lines(
      `Rounding and the paper's limit are those of ${shuffles[0]}. A block uses a higher r`,
      "if its symbols need it, and a lower r if it is shorter than 2^r / 32 bytes.",
    )
  );
}

function formatAccuracies({ accuracies }: Sweep): string {
  const rows = accuracies.map((run) => [
    "accuracy" in run ? run.accuracy : NONE,
    limit(run),
    redundancy(run),
  ]);
  const columns = ["k", "limit", "measured"].map((title) => ({ title }));
  return lines(heading(`Redundancy of rans against k, ${UNIT}`)) + formatTable(columns, rows, " ");
}

export function formatSweep(sweep: Sweep): string {
  const runs = [...sweep.tableLogs.flatMap((row) => row.shuffles), ...sweep.accuracies];
  if (runs.every(({ codedBytes }) => codedBytes === 0)) return lines("Nothing to sweep: no block was coded.");
  return sections(formatShuffles(sweep), formatAccuracies(sweep));
}
