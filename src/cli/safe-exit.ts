// `process.exit` waits for V8's compiler threads. One that allocates while the heap is over its limit waits in turn
// for a collection, which only the exiting thread can run, and the process hangs for ever. The kernels' memory counts
// towards that limit, so a small heap is often over it. A collection frees such a thread, and raises the limit.
import { runInNewContext } from "node:vm";
import { lazy } from "./lazy.js";
import { NODE_RELEASE } from "./runtime.js";

/** Node 20 is spared the milliseconds: its V8 has no baseline or Maglev compiler in the background. */
export function collectGarbageAtExit(): void {
  if (NODE_RELEASE === undefined || NODE_RELEASE === 20) return;
  process.on("exit", () => {
    // Not sooner, since changing a flag voids the cached bytecode that workers start from.
    lazy.v8().setFlagsFromString("--expose-gc");
    runInNewContext("globalThis.gc?.()");
  });
}
