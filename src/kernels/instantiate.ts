/** Node's Buffer, where there is one: a loop over the bytes takes longer than compressing a small file does. */
const native = (
  globalThis as { Buffer?: { from(text: string, encoding: "base64"): Uint8Array<ArrayBuffer> } }
).Buffer;

/** Starts a kernel module, inlined as base64 by the build, on the given memory. */
export function instantiate<Exports>(binary: string, memory: WebAssembly.Memory): Exports {
  const bytes =
    native?.from(binary, "base64") ?? Uint8Array.from(atob(binary), (letter) => letter.charCodeAt(0));
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports as Exports;
}
