import { geometricMean, ratio } from "./figures.js";
import { table } from "./markdown.js";
import { publish } from "./publish.js";

/** For each file, a ratio or some words. */
export type Column = [title: string, cells: (number | string)[]];

/** Prints every file's row, and publishes each ratio's mean and worst. */
export function publishRatios(name: string, files: string[], columns: Column[]): void {
  const shown = (cell: number | string): string => (typeof cell === "number" ? ratio(cell, 3) : cell);
  const rows = files.map((file, i) => [file, ...columns.map(([, cells]) => shown(cells[i]))]);
  console.log(`\n${table(1, ["file", ...columns.map(([title]) => title)], rows)}`);

  const summary = columns.flatMap(([title, cells]) => {
    const ratios = cells.filter((cell): cell is number => Number.isFinite(cell));
    const worst = Math.max(...ratios);
    return ratios.length > 0
      ? [[title, ratio(geometricMean(ratios), 3), ratio(worst, 3), files[cells.indexOf(worst)]]]
      : [];
  });
  publish(name, table(1, [`${files.length} files`, "mean", "worst", "worst file"], summary));
}
