import { InvalidArgumentError } from "commander";
import type { ByteRange } from "../../container/reader.js";

function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new InvalidArgumentError("the number is too large");
  return value;
}

export function parseWholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("expected a whole number");
  return exact(Number(text));
}

/** "64,128,128", or as numpy prints it: "(64, 128, 128)". */
export function parseShape(text: string): number[] {
  const sizes = text.replace(/^\((.*?),?\)$/, "$1").split(/, ?|x/);
  if (!sizes.every((size) => /^\d+$/.test(size)))
    throw new InvalidArgumentError("expected sizes such as 64,128,128");
  return sizes.map(parseWholeNumber);
}

/** K, KB and KiB all mean 1024, as they do to zstd and xz. */
export function parseSize(text: string): number {
  const match = /^(\d+)(?:b|([kmgt])(?:i?b?))?$/.exec(text.toLowerCase());
  if (!match) throw new InvalidArgumentError("expected a size such as 4096, 64K or 1MiB");
  const [, digits, unit] = match;
  return exact(Number(digits) * 1024 ** (unit ? "kmgt".indexOf(unit) + 1 : 0));
}

export interface Range extends Required<ByteRange> {
  /** Whether `start` counts back from the end. */
  fromEnd: boolean;
}

export function parseRange(text: string): Range {
  const match = /^(-?)([^:]*):([^:]*)$/.exec(text);
  if (!match) throw new InvalidArgumentError("expected START:LENGTH, such as 1M:4096, 1M: or -500:");
  const start = parseSize(match[2]);
  const length = match[3] === "" ? Number.MAX_SAFE_INTEGER - start : parseSize(match[3]);
  exact(start + length);
  const fromEnd = match[1] === "-";
  return { start, length: fromEnd ? Math.min(start, length) : length, fromEnd };
}

export function parsePath(text: string): string {
  if (text === "") throw new InvalidArgumentError("expected a file name");
  return text;
}
