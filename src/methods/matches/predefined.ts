// The tables that a stream may use without storing them. They suit chunks of a kilobyte or two, in which a stored
// table would cost more than it saves.
import type { PredefinedTable } from "../../entropy/blocks/stream.js";

export interface PredefinedTables {
  tokens: PredefinedTable;
  distances: PredefinedTable;
  runs: PredefinedTable;
}

const repeated = (count: number, frequency: number): number[] => new Array<number>(count).fill(frequency);

function build(): PredefinedTables {
  const byRun = [6, 6, 3, 3, 2, 2, 1, 9];
  const byLength = [1, 12, 26, 16, 12, 10, 6, 5, 4, 4, 2, 2, 2, 2, ...repeated(17, 1), 7];
  const tokens = byLength.flatMap((length) => byRun.map((run) => Math.max(1, (run * length) >> 2)));
  const distances = [44, 10, 3, 3, 2, 2, 1, 1, 1, 1, 1, 3, 7, 14, 22, 30, 36, 36, 22, 10, 4, 2, 1];
  const runs = [
    ...repeated(3, 10),
    ...repeated(3, 5),
    ...repeated(7, 3),
    ...repeated(11, 2),
    ...repeated(40, 1),
  ];
  return {
    tokens: { tableLog: 10, frequencies: Uint16Array.from(tokens), shuffles: new Map() },
    distances: { tableLog: 8, frequencies: Uint16Array.from(distances), shuffles: new Map() },
    runs: { tableLog: 7, frequencies: Uint16Array.from(runs), shuffles: new Map() },
  };
}

export const predefinedTables: PredefinedTables = /* @__PURE__ */ build();
