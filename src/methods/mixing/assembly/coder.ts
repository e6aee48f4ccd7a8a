// rANS with fixed accuracy k, under probabilities that change at every step, so that nothing can be prepared.
//
// With R = r + k, the one state lies in [2^R, 2^(R+1)); R is at most 24. The model runs forwards and ANS is a stack,
// so the encoder notes the steps of a span and then pushes them last first. The models call the same functions in
// both directions: they pass what is to be encoded, and get back what was coded.
import { divide, QUOTIENT_BITS, QUOTIENT_MASK } from "../../../entropy/codecs/assembly/rans-encoder";
import { lowBits, peek, poke } from "../../../entropy/codecs/assembly/stream";
import { SPAN_STEPS, STEPS, TABLE_LOG } from "../addresses";

const SLOT_COUNT = 1 << TABLE_LOG;
/** The bits of a span grow down from here, over steps that have been read: a step takes 32 bits and emits 16 at most. */
const SPAN_END = STEPS + 4 * SPAN_STEPS + 16;

let decoding = false;
let accuracy = 0;
/** The address, in bits, at which the next span is written or the next bit is read. */
let position = 0;
let end = 0;
/** The encoder has run out of room, or the decoder has met a fault. Either may go on safely, to no purpose. */
let failed = false;
/** In the current span: the steps noted, or those left to decode. */
let pending = 0;
/** In other spans: the steps written, or those not yet begun. */
let steps = 0;
let state: u32 = 0;
/** During a trial, steps are not coded, and this is their cost so far, in bits. It is negative otherwise. */
let trialBits: f64 = -1;

/** The spans take up to `length` bytes at `spans`. An encoder gives a `stepCount` of -1. */
export function startCoder(spans: i32, length: i32, newAccuracy: i32, stepCount: i32): void {
  decoding = stepCount >= 0;
  accuracy = newAccuracy;
  position = spans << 3;
  end = (spans + length) << 3;
  failed = false;
  trialBits = -1;
  pending = 0;
  steps = max(stepCount, 0);
  state = SLOT_COUNT << accuracy;
}

export function isDecoding(): bool {
  return decoding;
}

export function hasFailed(): bool {
  return failed;
}

export function stepsWritten(): i32 {
  return steps;
}

/**
 * Algorithm 2 on `count` steps, with t and d found afresh for each. It writes downwards from `top`, and returns where
 * its bytes start. Only the experiment in bench/theory `divides`.
 */
export function push(count: i32, top: i32, k: i32, divides: bool): i32 {
  let w: u32 = SLOT_COUNT << k;
  let at = top << 3;
  let bits: u64 = 0;
  let step = count << 2;
  do {
    step -= 4;
    const frequency = <u32>load<u16>(step, STEPS + 2);
    const most = clz(frequency) - (31 - TABLE_LOG);
    const width = (w + (most << (TABLE_LOG + k + 1)) - (frequency << (most + k))) >> (TABLE_LOG + k + 1);
    const x = w >> width;
    bits = (bits << width) | (w - (x << width));
    at -= width;
    inline.always(poke(at, bits));
    const start = <u32>load<u16>(step, STEPS);
    if (divides) w = x + start + (x / frequency) * (SLOT_COUNT - frequency);
    else {
      const both = inline.always(divide(x - (frequency << k), frequency, k));
      w = (SLOT_COUNT << k) + start + ((both & QUOTIENT_MASK) << TABLE_LOG) + (both >> QUOTIENT_BITS);
    }
  } while (step > 0);
  // The state's leading one is left out, and a marker goes before it.
  at -= TABLE_LOG + k + 1;
  poke(at, (bits << (TABLE_LOG + k + 1)) | ((w - (SLOT_COUNT << k)) << 1) | 1);
  return at >>> 3;
}

function writeSpan(): void {
  const start = inline.always(push(pending, SPAN_END, accuracy, false));
  const length = min(SPAN_END - start, (end - position) >> 3);
  memory.copy(position >>> 3, start, length);
  position += length << 3;
  if (length < SPAN_END - start) failed = true;
  steps += pending;
  pending = 0;
}

/** An encoder may try a model between two steps. */
export function startTrial(): void {
  trialBits = 0;
}

export function finishTrial(): f64 {
  const bits = trialBits;
  trialBits = -1;
  return bits;
}

/** The bits of a step, to within 0.01. The parabola follows the logarithm between two powers of two. */
function cost(frequency: u32): f64 {
  const zeros = clz(frequency);
  const part = <f64>(frequency << zeros) / 0x80000000 - 1;
  return <f64>(zeros - (31 - TABLE_LOG)) - part - 0.346 * part * (1 - part);
}

function note(start: u32, frequency: u32): void {
  if (trialBits >= 0) {
    trialBits += cost(frequency);
    return;
  }
  store<u32>(pending << 2, start | (frequency << 16), STEPS);
  if (++pending === SPAN_STEPS) writeSpan();
}

function spanIsWhole(): bool {
  return pending === 0 && (position & 7) === 0 && position <= end && state === <u32>(SLOT_COUNT << accuracy);
}

/** A span reads at most 16 bits a step from a start that is not past `end`, which the memory leaves room for. */
function openSpan(): void {
  if (!spanIsWhole() || steps === 0 || position === end || load<u8>(position >>> 3) === 0) {
    failed = true;
    position = end;
    pending = SPAN_STEPS;
    return;
  }
  position += ctz(<i32>load<u8>(position >>> 3)) + 1;
  state |= <u32>lowBits(peek(position), TABLE_LOG + accuracy);
  position += TABLE_LOG + accuracy;
  pending = min(steps, SPAN_STEPS);
  steps -= pending;
}

function nextSlot(): u32 {
  if (pending === 0) openSpan();
  pending--;
  return state & (SLOT_COUNT - 1);
}

/** Equation (12). Its x is at least 2^k, so reading bits until it has R + 1 again gives a valid state from any input. */
function pop(offset: u32, frequency: u32): void {
  const x = (state >> TABLE_LOG) * frequency + offset;
  const width = clz(x) - (31 - TABLE_LOG - accuracy);
  state = (x << width) | ((load<u32>(position >>> 3) >> (position & 7)) & ((1 << width) - 1));
  position += width;
}

/** A zero owns the slots below `SLOT_COUNT - ones`, and a one the rest. `ones` is 1 to SLOT_COUNT - 1. */
export function codeBit(given: i32, ones: u32): i32 {
  const zeros: u32 = SLOT_COUNT - ones;
  if (!decoding) {
    inline.always(note(zeros & -given, select<u32>(ones, zeros, given)));
    return given;
  }
  const slot = inline.always(nextSlot());
  const bit = <i32>(slot >= zeros);
  inline.always(pop(slot - (zeros & -bit), select<u32>(ones, zeros, bit)));
  return bit;
}

/** One of 2^width equally likely values; `width` is 1 to r. */
export function codeUniform(given: u32, width: i32): u32 {
  const log = TABLE_LOG - width;
  if (!decoding) {
    note(given << log, 1 << log);
    return given;
  }
  const slot = nextSlot();
  pop(slot & ((1 << log) - 1), 1 << log);
  return slot >> log;
}

/** Ends the last span, and returns the address after it. */
export function finishCoder(): i32 {
  if (decoding && !(spanIsWhole() && steps === 0 && position === end)) failed = true;
  if (!decoding && pending > 0) writeSpan();
  return position >>> 3;
}
