// Starting kernel modules, which the build inlines as base64.
import { sharedMemory } from "./memory.js";

/** Node's Buffer, where there is one: a loop over the bytes takes longer than compressing a small file does. */
const native = (
  globalThis as { Buffer?: { from(text: string, encoding: "base64"): Uint8Array<ArrayBuffer> } }
).Buffer;

/** By their base64. A worker is sent those of the calling thread, with the machine code made for them so far. */
export const compiledModules = new Map<string, WebAssembly.Module>();

function compile(binary: string): WebAssembly.Module {
  const bytes =
    native?.from(binary, "base64") ?? Uint8Array.from(atob(binary), (letter) => letter.charCodeAt(0));
  return new WebAssembly.Module(bytes);
}

export function instantiate<Exports>(binary: string, memory: WebAssembly.Memory): Exports {
  const module = compiledModules.get(binary) ?? compile(binary);
  compiledModules.set(binary, module);
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}

/**
 * A module's exports, on the memory that all share. The first one asked for is missing, and so reaches the
 * prototype, which starts the module and puts its exports in its own place. A module that is never used costs nothing.
 */
export function startOnFirstUse<Exports extends object>(binary: string): Exports {
  const start = (_: object, name: string | symbol): unknown => {
    return Reflect.get(Object.setPrototypeOf(exports, instantiate<Exports>(binary, sharedMemory())), name);
  };
  const exports: Exports = Object.create(new Proxy({}, { get: start }));
  return exports;
}
