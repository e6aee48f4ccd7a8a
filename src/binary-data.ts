import { AnsError, describeValue } from "./errors.js";

export type BinaryData = ArrayBufferView | ArrayBufferLike;

/** Any typed array, view or buffer, as its own bytes. */
export function asBytes(data: unknown): Uint8Array {
  if (ArrayBuffer.isView(data)) {
    return data.byteLength === 0
      ? new Uint8Array(0)
      : new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  }
  // By tag, because a buffer may come from another realm.
  if (/^\[object (Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(data))) {
    return new Uint8Array(data as ArrayBuffer);
  }
  const hint = typeof data === "string" ? "; encode text first, as with new TextEncoder().encode(text)" : "";
  throw new AnsError(
    "INVALID_INPUT",
    `expected a typed array, DataView or ArrayBuffer, not ${describeValue(data)}${hint}`,
  );
}
