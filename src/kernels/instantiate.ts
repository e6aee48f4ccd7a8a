/** Starts a kernel module, inlined as base64 by the build, on the given memory. */
export function instantiate<Exports>(binary: string, memory: WebAssembly.Memory): Exports {
  const text = atob(binary);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { memory } }).exports as Exports;
}
