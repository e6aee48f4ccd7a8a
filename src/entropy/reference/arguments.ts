import { AnsError, type AnsErrorCode, describeValue } from "../../base/errors.js";

export function checkWholeNumber(
  name: string,
  value: number,
  min: number,
  max: number,
  code: AnsErrorCode = "INVALID_INPUT",
): void {
  if (Number.isInteger(value) && value >= min && value <= max) return;
  throw new AnsError(
    code,
    `${name} must be a whole number from ${min} to ${max}, not ${describeValue(value)}`,
  );
}

export function checkArray(name: string, value: ArrayLike<number>): void {
  if (typeof value === "object" && value !== null && Number.isInteger(value.length)) return;
  throw new AnsError("INVALID_INPUT", `${name} must be an array of numbers, not ${describeValue(value)}`);
}

/** Checks what a decoder is given: the bytes, and how many symbols they hold. */
export function checkEncoded(bytes: Uint8Array, count: number): void {
  // Not instanceof, which refuses arrays from another realm.
  if (Object.prototype.toString.call(bytes) !== "[object Uint8Array]") {
    throw new AnsError("INVALID_INPUT", `bytes must be a Uint8Array, not ${describeValue(bytes)}`);
  }
  checkWholeNumber("count", count, 0, 2 ** 30);
}
