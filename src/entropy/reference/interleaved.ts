// The layout of the fast kernels: several states take turns on one stream, which the decoder reads forwards.
//
// Symbol i belongs to lane i mod lanes. Symbols are pushed last first. The stream is, lowest bit first:
//   tans, rans:     0 to 7 zero bits and a one bit, so that the stream ends on a byte boundary;
//                   each lane's final state less its leading one; the bits emitted for symbol 0, 1, 2...
//   rans-standard:  each lane's final state in 32 bits; the words emitted for symbol 0, 1, 2...
import { AnsError, corrupt } from "../../base/errors.js";
import { checkArray, checkEncoded, checkWholeNumber } from "./arguments.js";
import { bitLength, type Field, packFields, readField, totalWidth } from "./bits.js";
import { type Coder, makeStep } from "./coder.js";
import type { Step } from "./step.js";
import { checkSymbol } from "./table.js";

/**
 * Gives the frequencies for the symbol at `index`; it may look at the symbols before that one. All tables of a
 * stream have the same r. Tables are built once for each array returned, so an array must not change. An empty
 * stream asks for index 0, to learn r.
 */
export type FrequenciesAt = (index: number, symbols: ArrayLike<number>) => ArrayLike<number>;

const MAX_LANES = 2 ** 16;

export function encodeInterleaved(
  symbols: ArrayLike<number>,
  frequenciesAt: FrequenciesAt,
  coder: Coder,
  lanes: number,
): Uint8Array {
  checkArray("symbols", symbols);
  checkWholeNumber("lanes", lanes, 1, MAX_LANES);
  const stepFor = cacheSteps(coder);
  const first = stepFor(frequenciesAt(0, symbols));
  const states = new Array<number>(lanes).fill(first.initialState);
  const emitted: Field[] = [];
  for (let index = symbols.length - 1; index >= 0; index--) {
    const step = stepFor(frequenciesAt(index, symbols));
    checkSymbol(step.table, symbols[index], index);
    const pushed = step.push(states[index % lanes], symbols[index]);
    states[index % lanes] = pushed.state;
    emitted.push(pushed);
  }

  const { hasMarker, implied, width } = headerOf(first);
  const body = states.map((state): Field => ({ bits: state - implied, width })).concat(emitted.reverse());
  if (!hasMarker) return packFields(body);
  const zeros = 7 - (totalWidth(body) % 8);
  return packFields([{ bits: 2 ** zeros, width: zeros + 1 }, ...body]);
}

/** Decodes `count` symbols, which must use up `bytes` and return every lane to its initial state. */
export function decodeInterleaved(
  bytes: Uint8Array,
  count: number,
  frequenciesAt: FrequenciesAt,
  coder: Coder,
  lanes: number,
): Uint32Array {
  checkEncoded(bytes, count);
  checkWholeNumber("lanes", lanes, 1, MAX_LANES);
  const symbols = new Uint32Array(count);
  const stepFor = cacheSteps(coder);
  const stepAt = (index: number) => stepFor(frequenciesAt(index, symbols.subarray(0, index)));
  let position = 0;
  const readBits = (width: number): number => {
    position += width;
    if (position > 8 * bytes.length) {
      throw new AnsError("TRUNCATED", `the stream is too short to hold ${count} symbols`);
    }
    return readField(bytes, position - width, width);
  };

  const first = stepAt(0);
  const { initialState, wordBits } = first;
  const { hasMarker, implied, width } = headerOf(first);
  while (hasMarker && readBits(1) === 0) {
    if (position === 8) throw corrupt("the first byte has no marker bit");
  }
  const states = Array.from({ length: lanes }, () => implied + readBits(width));
  if (states.some((state) => state < initialState || state >= initialState * 2 ** wordBits)) {
    throw corrupt("a state is out of range");
  }
  for (let index = 0; index < count; index++) {
    const { state, symbol } = stepAt(index).pop(states[index % lanes], readBits);
    states[index % lanes] = state;
    symbols[index] = symbol;
  }
  if (position < 8 * bytes.length) throw corrupt(`bits remain after ${count} symbols`);
  if (states.some((state) => state !== initialState))
    throw corrupt("a lane does not end at its initial state");
  return symbols;
}

/** How a stream starts. Each final state is stored in `width` bits, less `implied`. */
function headerOf({ initialState, wordBits }: Step): { hasMarker: boolean; implied: number; width: number } {
  if (wordBits === 1) return { hasMarker: true, implied: initialState, width: bitLength(initialState) - 1 };
  return { hasMarker: false, implied: 0, width: 2 * wordBits };
}

function cacheSteps(coder: Coder): (frequencies: ArrayLike<number>) => Step {
  const steps = new WeakMap<ArrayLike<number>, Step>();
  let tableLog: number | undefined;
  return (frequencies) => {
    const known = steps.get(frequencies);
    if (known) return known;
    const step = makeStep(frequencies, coder);
    tableLog ??= step.table.tableLog;
    if (step.table.tableLog !== tableLog) {
      const message = `every table of a stream must sum to 2^${tableLog}, not 2^${step.table.tableLog}`;
      throw new AnsError("INVALID_INPUT", message);
    }
    steps.set(frequencies, step);
    return step;
  };
}
