// What can be told of a chunk before it is parsed, at next to no cost.
import { ceilLog2 } from "../../blocks/bits.js";
import { order0Bits, takeSample } from "../../blocks/sample.js";
import { type Span, scoped } from "../../kernels/memory.js";
import { kernels } from "./generated/encoder.js";

const LITERAL_SAMPLE = 1 << 12;

/** About what a literal will cost. */
export function literalBitsOf(chunk: Span): number {
  return scoped(() => order0Bits(takeSample(chunk, LITERAL_SAMPLE)));
}

/** A chunk this short has too few windows to judge by. */
const ALWAYS_PARSED = 1 << 13;
/** Below this many bits a byte, a chunk is mostly runs, and a parse is quick. */
const MOSTLY_RUNS = 1;
/** The steps are primes, so that they do not fall in with the length of a record. */
const STEP = 61;
const SHORT_CHUNK = 1 << 16;
const SHORT_CHUNK_STEP = 13;
const MOST_WINDOWS = 512;
const LEAST_STEPS_APART = 16;
/** What is left between matches is taken to cost at most this many times what the best other method makes of it. */
const HANDICAP = 1.2;
const LEAST_GAIN = 0.005;
/** The probe sees only some of the short repeats, so a share this great is always worth a closer look. */
const CLEAR_GAIN = 0.12;

export interface Repeats {
  /** Whether they may bring the chunk below the cost to beat. This errs towards yes. */
  promising: boolean;
  /** The share of the chunk that lies in long ones, which a sample would miss. */
  longShare: number;
}

/** Both costs are in bits for each byte. */
export function probe({ address, length }: Span, literalBits: number, toBeat: number): Repeats {
  if (length <= ALWAYS_PARSED || toBeat < MOSTLY_RUNS) return { promising: true, longShare: 1 };
  const step = length < SHORT_CHUNK ? SHORT_CHUNK_STEP : STEP;
  const period = Math.max(LEAST_STEPS_APART * step, Math.floor(length / MOST_WINDOWS));
  const share = kernels.repeatedShare(
    address,
    length,
    step,
    period,
    ceilLog2(Math.ceil(length / step)),
    literalBits,
  );
  const expected = Math.min(literalBits, HANDICAP * toBeat) * (1 - share);
  return {
    promising: share > CLEAR_GAIN || (share > LEAST_GAIN && expected < toBeat),
    longShare: kernels.longRepeatShare(),
  };
}

const LEAST_CALLS_GAINED = 4;

export function hasCalls({ address, length }: Span): boolean {
  return kernels.callsGained(address, length) >= LEAST_CALLS_GAINED;
}
