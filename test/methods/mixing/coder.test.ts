// The coder, with no model before it, against the paper's reference.
import { describe, expect, it } from "vitest";
import { allocate, copyIn, heap, withMemory } from "../../../src/base/memory.js";
import { type Field, packFields, totalWidth } from "../../../src/entropy/reference/bits.js";
import { fixedAccuracyStep } from "../../../src/entropy/reference/rans.js";
import type { Table } from "../../../src/entropy/reference/table.js";
import { SPAN_STEPS } from "../../../src/methods/mixing/addresses.js";
import { kernels } from "../../../src/methods/mixing/generated/race.js";
import { Random } from "../../format/random.js";

const SLOTS = 1 << 16;

/** A bit with `ones` slots for a one, or else a uniform value of `width` bits. */
interface Step {
  value: number;
  ones?: number;
  width?: number;
}

function randomSteps(count: number): Step[] {
  const random = new Random(count);
  return Array.from({ length: count }, () => {
    const width = random.between(1, 16);
    if (random.oneIn(8)) return { value: random.below(1 << width), width };
    const rare = random.pick([1, 1 << (width - 1), random.between(1, (1 << width) - 1)]);
    return { value: random.below(2), ones: random.oneIn(2) ? rare : SLOTS - rare };
  });
}

/** One span, by the reference's step. It needs only the frequency and start of the symbol that it pushes. */
function referenceSpan(steps: Step[], accuracy: number): Uint8Array {
  const emitted: Field[] = [];
  const initial = SLOTS * 2 ** accuracy;
  let state = initial;
  for (const { value, ones, width } of steps.toReversed()) {
    const frequency = width ? SLOTS >> width : value ? ones : SLOTS - ones;
    const start = value * (width ? frequency : SLOTS - ones);
    const table = { tableLog: 16, slots: SLOTS, frequencies: [frequency], cumulative: [start] };
    const pushed = fixedAccuracyStep(table as unknown as Table, accuracy).push(state, 0);
    state = pushed.state;
    emitted.push(pushed);
  }
  const body = [{ bits: state - initial, width: 16 + accuracy }].concat(emitted.reverse());
  const zeros = 7 - (totalWidth(body) % 8);
  return packFields([{ bits: 2 ** zeros, width: zeros + 1 }].concat(body));
}

const code = (value: number, { ones, width }: Step) =>
  width ? kernels.codeUniform(value, width) : kernels.codeBit(value, ones);

function encode(steps: Step[], accuracy: number, room = 2 * steps.length + 16) {
  return withMemory(room, () => {
    const start = allocate(room);
    kernels.startCoder(start, room, accuracy, -1);
    for (const step of steps) code(step.value, step);
    return Buffer.from(heap.subarray(start, kernels.finishCoder()));
  });
}

/** Undefined if the decoder meets a fault. */
function decode(bytes: Uint8Array, steps: Step[], accuracy: number, stated = steps.length) {
  return withMemory(bytes.length, () => {
    kernels.startCoder(copyIn(bytes).address, bytes.length, accuracy, stated);
    const values = Uint16Array.from(steps, (step) => code(0, step));
    kernels.finishCoder();
    return kernels.hasFailed() ? undefined : Buffer.from(values.buffer);
  });
}

const valuesOf = (steps: Step[]) => Buffer.from(Uint16Array.from(steps, ({ value }) => value).buffer);

describe("the coder", () => {
  it.each([0, 1, 2, 3, 4, 5, 6, 7, 8])("writes and reads the reference's bits at k = %i", (accuracy) => {
    for (const steps of [1, 2, 9, 3000].map(randomSteps)) {
      const expected = referenceSpan(steps, accuracy);
      expect(encode(steps, accuracy).equals(expected)).toBe(true);
      expect(decode(expected, steps, accuracy)?.equals(valuesOf(steps))).toBe(true);
    }
  });

  it("starts a new span after 2^18 steps, and not before there is a step for it", () => {
    const some = randomSteps(64).filter(({ ones, value }) => ones > 60_000 === (value === 1) && ones);
    const full = Array.from({ length: SPAN_STEPS }, (_, i) => some[i % some.length]);
    const first = referenceSpan(full, 8);
    for (const rest of [[], randomSteps(5)]) {
      const steps = full.concat(rest);
      const expected = Buffer.concat(rest.length > 0 ? [first, referenceSpan(rest, 8)] : [first]);
      expect(encode(steps, 8).equals(expected)).toBe(true);
      expect(decode(expected, steps, 8)?.equals(valuesOf(steps))).toBe(true);
    }
  });

  it("stops at the end of its room", () => {
    const steps = randomSteps(500);
    expect(encode(steps, 8, 100)).toEqual(encode(steps, 8).subarray(0, 100));
    encode(steps, 8, 100);
    expect(kernels.hasFailed()).toBe(1);
  });

  it("refuses spans that are cut short or run on, and a wrong number of steps", () => {
    const steps = randomSteps(200);
    const bytes = encode(steps, 5);
    for (let length = 0; length < bytes.length; length++)
      expect(decode(bytes.subarray(0, length), steps, 5)).toBeUndefined();
    expect(decode(Buffer.concat([bytes, Buffer.of(1)]), steps, 5)).toBeUndefined();
    for (const stated of [0, 199, 201]) expect(decode(bytes, steps, 5, stated)).toBeUndefined();
  });
});
