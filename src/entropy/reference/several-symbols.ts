// The end of Section 3.2: feed the tANS decoder more than r + 1 bits at once, and one step decodes many symbols.
import { AnsError, describeValue } from "../../base/errors.js";
import { makeStep } from "./coder.js";
import type { Shuffle } from "./shuffles.js";
import type { Step } from "./step.js";

/** An entry of the paper's array `decode`. */
export interface SeveralSymbols {
  /** In the order in which they are popped. */
  readonly symbols: number[];
  /** The state after them. */
  readonly state: number;
  /** How many of the extra bits they took. */
  readonly width: number;
}

const MAX_INDEX_BITS = 20;

/** Pops for as long as the bits at hand, which are the highest of w below the state, suffice. */
function popAll(step: Step, start: number, bits: number, extraBits: number, most: number): SeveralSymbols {
  const symbols: number[] = [];
  let state = start;
  let left = extraBits;
  while (symbols.length < most) {
    let wanted = 0;
    const popped = step.pop(state, (width) => {
      wanted = width;
      return width > left ? 0 : Math.floor(bits / 2 ** (left - width)) % 2 ** width;
    });
    if (wanted > left) break;
    symbols.push(popped.symbol);
    state = popped.state;
    left -= wanted;
  }
  return { symbols, state, width: extraBits - left };
}

/**
 * The array `decode` for the highest r + 1 + `extraBits` bits of w, indexed without their leading one. An entry has
 * at most `most` symbols, and none if the first needs more bits than it was given; `extraBits` = r rules that out.
 * The encoder, and so w, are those of the ordinary tANS.
 */
export function severalSymbolsTable(
  frequencies: ArrayLike<number>,
  shuffle: Shuffle,
  extraBits: number,
  most = 8,
): SeveralSymbols[] {
  const step = makeStep(frequencies, { codec: "tans", shuffle });
  const { slots, tableLog } = step.table;
  if (!Number.isInteger(extraBits) || extraBits < 0 || tableLog + extraBits > MAX_INDEX_BITS) {
    const message = `extraBits must be a whole number, at most ${MAX_INDEX_BITS} - r, not ${describeValue(extraBits)}`;
    throw new AnsError("INVALID_OPTION", message);
  }
  if (!Number.isInteger(most) || most < 1)
    throw new AnsError(
      "INVALID_OPTION",
      `most must be a whole number of 1 or more, not ${describeValue(most)}`,
    );
  const unit = 2 ** extraBits;
  return Array.from({ length: slots * unit }, (_, index) =>
    popAll(step, slots + Math.floor(index / unit), index % unit, extraBits, most),
  );
}
