import { expect } from "vitest";
import { type AnsErrorCode, Model } from "../../../src/entropy/symbols/index.js";

/** The model with exactly these frequencies, which must sum to a power of two. */
export function exactModel(frequencies: number[]): Model {
  const precision = Math.log2(frequencies.reduce((sum, frequency) => sum + frequency, 0));
  return Model.fromCounts(frequencies, { precision });
}

export function frequenciesOf(model: Model): number[] {
  return Array.from(
    { length: model.alphabetSize },
    (_, symbol) => model.probability(symbol) * 2 ** model.precision,
  );
}

export const hex = (bytes: ArrayLike<number>) => Buffer.from(Uint8Array.from(bytes)).toString("hex");
export const fromHex = (text: string) => Uint8Array.from(Buffer.from(text, "hex"));

/** As `toEqual`, which is slow on long arrays. */
export function expectSame(actual: ArrayLike<number>, expected: ArrayLike<number>): void {
  expect(actual.length).toBe(expected.length);
  expect(Array.from(actual).findIndex((value, index) => value !== expected[index])).toBe(-1);
}

export const ansError = (code: AnsErrorCode, message = /./) =>
  expect.objectContaining({ name: "AnsError", code, message: expect.stringMatching(message) });
