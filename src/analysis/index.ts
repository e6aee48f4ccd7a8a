// Facts about an input, which any method may ask for. Each has one definition, and is computed at most once.

import { type Address, type Span, scoped } from "../base/memory.js";
import type { NumberType } from "../base/number-types.js";
import { order0Bits, takeSample } from "../entropy/blocks/sample.js";
import { kernels } from "./generated/analysis.js";

/** What is known of an input beforehand, from the user or from the method that made it. */
export interface Hints {
  type?: NumberType;
  /** The bytes in a record, and the records in a row. */
  stride?: number;
  row?: number;
  shape?: number[];
  /** It is just the records that these hints describe, and no other layout is worth a look. */
  isExact?: boolean;
  /** A byte for each record, of one field. Where that is not 0, the record may be decoded as anything. */
  mask?: Address;
  /** It is one of many parts, and not worth a search for rows and frames, nor a slower parse than the level's. */
  isHurried?: boolean;
  /** It is all of one kind, and has no header. */
  isUniform?: boolean;
}

const SAMPLE = 1 << 12;
/** The rest may be letters of an old code page, or escapes for a terminal. */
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
  private readonly facts = new Map<unknown, unknown>();

  constructor({ address, length }: Span, hints: Hints) {
    this.address = address;
    this.length = length;
    this.hints = hints;
  }

  /** What `find` gives for this input. It runs only the first time, so its `setting` must always be the same. */
  fact<Fact, Setting extends unknown[]>(
    find: (input: Analysis, ...setting: Setting) => Fact,
    ...setting: Setting
  ): Fact {
    if (!this.facts.has(find)) this.facts.set(find, find(this, ...setting));
    return this.facts.get(find) as Fact;
  }

  get isText(): boolean {
    return this.fact(sampleFacts).isText;
  }

  /** About what a byte costs at order 0. */
  get order0(): number {
    return this.fact(sampleFacts).order0;
  }
}
