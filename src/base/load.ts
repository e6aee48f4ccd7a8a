// Starting kernel modules, which the build inlines as base64.
import { AnsError } from "./errors.js";
import { type Memory, sharedMemory } from "./memory.js";

/** Node's Buffer, where there is one: a loop over the bytes takes longer than compressing a small file does. */
const native = (
  globalThis as { Buffer?: { from(text: string, encoding: "base64"): Uint8Array<ArrayBuffer> } }
).Buffer;

/** By their base64. A worker is sent those of the calling thread, with the machine code made for them so far. */
export const compiledModules = new Map<string, object>();

function compile(binary: string): WebAssembly.Module {
  const bytes =
    native?.from(binary, "base64") ?? Uint8Array.from(atob(binary), (letter) => letter.charCodeAt(0));
  try {
    return new WebAssembly.Module(bytes);
  } catch (cause) {
    const needs = "it needs SIMD, and in a page the policy 'wasm-unsafe-eval'";
    throw new AnsError("NO_WEBASSEMBLY", `this runtime refuses to compile our WebAssembly; ${needs}`, {
      cause,
    });
  }
}

export function instantiate<Exports>(binary: string, memory: Memory): Exports {
  const module = compiledModules.get(binary) ?? compile(binary);
  compiledModules.set(binary, module);
  return new WebAssembly.Instance(module, { env: { memory: memory as WebAssembly.Memory } })
    .exports as Exports;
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
