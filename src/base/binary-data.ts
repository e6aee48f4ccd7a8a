import { AnsError, describeValue } from "./errors.js";

export type BinaryData = ArrayBufferView | ArrayBufferLike;

/** A transferred buffer claims to be empty, which would pass for valid input. */
function wholeBuffer(buffer: ArrayBufferLike): Uint8Array {
  try {
    return new Uint8Array(buffer);
  } catch (cause) {
    throw new AnsError("INVALID_INPUT", "expected bytes, but their buffer has been transferred away", {
      cause,
    });
  }
}

export function isBinaryData(data: unknown): data is BinaryData {
  // By tag, because a buffer may come from another realm.
  return (
    ArrayBuffer.isView(data) || /^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(data))
  );
}

/** Any typed array, view or buffer, as its own bytes. */
export function asBytes(data: unknown): Uint8Array {
  if (ArrayBuffer.isView(data)) {
    return wholeBuffer(data.buffer).subarray(data.byteOffset, data.byteOffset + data.byteLength);
  }
  if (isBinaryData(data)) return wholeBuffer(data as ArrayBuffer);
  const hint = typeof data === "string" ? "; encode text first, as with new TextEncoder().encode(text)" : "";
  throw new AnsError(
    "INVALID_INPUT",
    `expected a typed array, DataView or ArrayBuffer, not ${describeValue(data)}${hint}`,
  );
}
