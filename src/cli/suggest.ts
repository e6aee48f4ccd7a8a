import { lstatSync } from "node:fs";
import { UsageError } from "./errors.js";

/** Insertions, deletions, replacements and swaps of neighbours needed to turn one word into the other. */
function editDistance(from: string, to: string): number {
  const distances = [Array.from({ length: to.length + 1 }, (_, column) => column)];
  for (let row = 1; row <= from.length; row++) {
    distances[row] = [row];
    for (let column = 1; column <= to.length; column++) {
      const swapped =
        row > 1 && column > 1 && from[row - 1] === to[column - 2] && from[row - 2] === to[column - 1];
      distances[row][column] = Math.min(
        distances[row - 1][column] + 1,
        distances[row][column - 1] + 1,
        distances[row - 1][column - 1] + (from[row - 1] === to[column - 1] ? 0 : 1),
        swapped ? distances[row - 2][column - 2] + 1 : Infinity,
      );
    }
  }
  return distances[from.length][to.length];
}

function similarCommand(typed: string, names: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  if (!/^[a-z]{3,16}$/.test(word)) return undefined;
  // As near to "compress" as to "decompress", and the wrong guess would be the opposite of what was meant.
  if (word === "uncompress") return "decompress";
  const nearestFirst = names.toSorted((a, b) => editDistance(word, a) - editDistance(word, b));
  // Two edits turn a short command into too many ordinary file names.
  return nearestFirst.find(
    (name) => name.startsWith(word) || editDistance(word, name) <= (name.length > 5 ? 2 : 1),
  );
}

export function unknownCommand(word: string, names: readonly string[]): UsageError {
  const similar = similarCommand(word, names);
  return new UsageError(
    `${word}: no such command; ${similar ? `did you mean "ans ${similar}"?` : "see ans --help"}`,
  );
}

/** Keeps `ans decompres FILE` from compressing FILE. A file that really has such a name is left alone. */
export function checkFirstOperand(word: string, names: readonly string[]): void {
  const similar = similarCommand(word, names);
  if (!similar || lstatSync(word, { throwIfNoEntry: false })) return;
  const advice =
    similar === word ? `put the command first: "ans ${word} ..."` : `did you mean "ans ${similar}"?`;
  throw new UsageError(`${word}: no such ${similar === word ? "file" : "file or command"}; ${advice}`);
}
