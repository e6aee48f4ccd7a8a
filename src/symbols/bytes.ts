import { AnsError, describeValue } from "../errors.js";

export type Bytes = ArrayBufferView | ArrayBuffer;

export function viewBytes(bytes: Bytes): Uint8Array {
  if (bytes instanceof Uint8Array) return bytes;
  if (ArrayBuffer.isView(bytes)) return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  if (bytes instanceof ArrayBuffer) return new Uint8Array(bytes);
  const message = `bytes must be a typed array, a DataView or an ArrayBuffer, not ${describeValue(bytes)}`;
  throw new AnsError("INVALID_INPUT", message);
}
