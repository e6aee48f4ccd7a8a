import assert from "node:assert/strict";

/** The first `labels` columns are words; the rest are figures, aligned to the right. */
export function table(labels: number, titles: string[], rows: string[][]): string {
  const line = (cells: string[]): string => `| ${cells.join(" | ")} |`;
  const rule = `|${titles.map((_, column) => (column < labels ? "---" : "--:")).join("|")}|`;
  return [line(titles), rule, ...rows.map(line)].join("\n");
}

/** Replaces what lies between `<!-- NAME -->` and `<!-- /NAME -->`. */
export function replaceFigure(page: string, name: string, figure: string): string {
  const opening = `<!-- ${name} -->`;
  const [start, end] = [page.indexOf(opening), page.indexOf(`<!-- /${name} -->`)];
  assert(start >= 0 && end > start, `the page has no pair of markers for ${name}`);
  return `${page.slice(0, start)}${opening}\n${figure}\n${page.slice(end)}`;
}
