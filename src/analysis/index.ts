// Facts about an input, which any method may ask for. Each has one definition, and is computed at most once.

import { type Address, type Span, scoped } from "../base/memory.js";
import type { NumberType } from "../base/number-types.js";
import { order0Bits, takeSample } from "../entropy/blocks/sample.js";
import { kernels } from "./generated/analysis.js";

/**
 * What an input may hold, which says what is worth looking for in it.
 *
 * - `mixed`: anything, such as a header and then data, or several files end to end. A chunk starts as this.
 * - `uniform`: data of one kind with no header, such as one region of a mixed input. Its layout is still unknown.
 * - `array`: exactly the numbers that the hints' `type` names, such as one column of a table.
 * - `bytes`: bytes that are known to have no records or fields, such as the strings of one column.
 */
export type Content = "mixed" | "uniform" | "array" | "bytes";

/** What is known of an input beforehand, from the user or from the method that made it. */
export interface Hints {
  /** Default `mixed`. */
  content?: Content;
  type?: NumberType;
  /** The bytes in a record. */
  stride?: number;
  /** The records in a row of an image or grid. */
  row?: number;
  /** The dimensions of an array, slowest first. */
  shape?: number[];
  /** For an array, a byte for each number. Where that byte is not 0, the number may be decoded as anything. */
  mask?: Address;
}

const SAMPLE = 1 << 12;
/** An input is text if more than this share of it looks like text. That allows for old code pages and terminal escapes. */
const TEXT_SHARE = 0.96;

/** Whether a short span is ASCII or UTF-8 with some white space, apart from any padding of zeros. */
export function isText({ address, length }: Span, mayLackSpaces = false, share = TEXT_SHARE): boolean {
  return kernels.textShare(address, length, mayLackSpaces) > share;
}

/** The stretches of at least `least` bytes that have no zero. In an archive, those are its larger texts. */
export function zeroFreeSpans({ address, length }: Span, least: number): Span[] {
  const spans: Span[] = [];
  const end = address + length;
  for (let floor = address; floor + least <= end; ) {
    const stop = kernels.firstZero(floor + least - 1, end);
    const start = kernels.lastZero(floor, floor + least - 1) + 1;
    if (stop - start >= least) spans.push({ address: start, length: stop - start });
    floor = stop + 1;
  }
  return spans;
}

function sampleFacts(input: Analysis): { isText: boolean; order0: number } {
  return scoped(() => {
    const sample = takeSample(input, SAMPLE);
    return { isText: isText(sample), order0: order0Bits(sample) };
  });
}

export class Analysis implements Span {
  readonly address: Address;
  readonly length: number;
  readonly hints: Hints;
  readonly content: Content;
  /** The results of `fact`, by function and then by argument. */
  private readonly facts = new Map<unknown, Map<unknown, unknown>>();

  constructor({ address, length }: Span, hints: Hints) {
    this.address = address;
    this.length = length;
    this.hints = hints;
    this.content = hints.content ?? "mixed";
  }

  /** What `find` gives for this input. It runs only once for each value of its other argument, if it has one. */
  fact<Fact, Argument extends [] | [unknown]>(
    find: (input: Analysis, ...argument: Argument) => Fact,
    ...argument: Argument
  ): Fact {
    const known = this.facts.get(find) ?? new Map<unknown, unknown>();
    if (!known.has(argument[0])) this.facts.set(find, known.set(argument[0], find(this, ...argument)));
    return known.get(argument[0]) as Fact;
  }

  forgetFacts(): void {
    this.facts.clear();
  }

  get isText(): boolean {
    return this.fact(sampleFacts).isText;
  }

  /** About what a byte costs at order 0. */
  get order0(): number {
    return this.fact(sampleFacts).order0;
  }
}
