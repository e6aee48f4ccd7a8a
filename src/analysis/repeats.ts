// How much of an input repeats what came before, and what it would cost as literals and matches.
import { ceilLog2 } from "../base/bits.js";
import { spread } from "../base/lists.js";
import { type Address, allocate, allocateZeros, heap, heap32, scoped } from "../base/memory.js";
import { estimateSample, expectedBits } from "../entropy/blocks/sample.js";
import type { Effort } from "../entropy/blocks/settings.js";
import { kernels } from "./generated/analysis.js";
import type { Analysis } from "./index.js";

export interface Repeats {
  /** The share of the input that lies in matches. */
  covered: number;
  /** For each byte of the input: the bits of its matches, and of its literals. */
  matchBits: number;
  literalBits: number;
  /** Roughly what each byte of a stretch of the input costs, as literals and matches. */
  bitsWithin(from: Address, to: Address): number;
}

/** A shorter input is parsed as soon as it is sampled. */
export const SHORTEST_SAMPLED = 1 << 13;
const WINDOW = 256;
const WINDOWS = { fewest: 16, most: 128 };
const LARGEST_HASH_LOG = 18;
/** The least that leaves room in the table is taken. They are primes, so as not to fall in with the length of a record. */
const STEPS = [7, 11, 17];
/** The longest read at the end of a window. */
const MARGIN = 16;

/** Stops looking once the input seems to cost less than `enough` bits a byte. Only the full look is a fact. */
export function findRepeats(input: Analysis, effort: Effort, enough = 0): Repeats {
  const { address, length } = input;
  const count = Math.min(WINDOWS.most, Math.max(WINDOWS.fewest, length >> 11));
  const hashLog = Math.min(LARGEST_HASH_LOG, ceilLog2(length) - 2);
  return scoped(() => {
    const room = count * WINDOW;
    const [starts, literals, tokens] = [allocate(4 * count), allocate(room), allocate(2 * room)];
    heap32.set(
      spread(length - MARGIN, count, WINDOW).map((start) => address + start),
      starts >> 2,
    );
    const table = allocateZeros(4 << hashLog);
    const rawBits = kernels.sampleRepeats(
      address,
      address + length,
      starts,
      count,
      WINDOW,
      STEPS.find((step) => length <= step << LARGEST_HASH_LOG) ?? STEPS[2],
      table,
      hashLog,
      literals,
      tokens,
      room,
      Math.max(1, input.order0),
      enough,
    );
    const seen = kernels.windowsSeen() * WINDOW;
    const [literalCount, matches] = [kernels.literalsEnd() - literals, kernels.tokensEnd() - tokens];
    const bitsOf = (address: number, length: number, contexts?: Effort): number =>
      length && length * expectedBits(estimateSample({ address, length }, contexts));
    const spent = new Float32Array(heap.buffer, starts, kernels.windowsSeen()).slice();
    const bitsWithin = (from: Address, to: Address): number => {
      const last = Math.min(Math.ceil(((to - address) * count) / length), spent.length - 1);
      const first = Math.min(Math.floor(((from - address) * count) / length), last - 1);
      return (spent[last] - spent[first]) / ((last - first) * WINDOW);
    };
    return {
      bitsWithin,
      covered: 1 - literalCount / seen,
      matchBits: (rawBits + bitsOf(tokens, matches) + bitsOf(tokens + room, matches)) / seen,
      literalBits: bitsOf(literals, literalCount, effort) / seen,
    };
  });
}
