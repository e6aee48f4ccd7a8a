// V8 optimises busy TypeScript on threads of its own, counting on a spare core. Ours only steers the kernels, so
// when every core is coding, that compilation costs more time than it saves.
import { defaultThreads } from "../node/limits.js";
import { lazy } from "./lazy.js";
import { NODE_RELEASE } from "./runtime.js";

/** Optimise only what is ten times as busy as usual, and in small units. Later versions of V8 have other flags. */
const FLAGS_OF_NODE_20 = "--interrupt-budget=1500000 --no-turbo-inlining";

/** Waits for the last worker, since changing a flag voids the cached bytecode that workers start from. */
export function restrainOptimizerWhenCoresAreBusy(): void {
  if (NODE_RELEASE !== 20) return;
  let threads = 1;
  process.on("worker", (worker) =>
    worker.once("online", () => {
      if (++threads === defaultThreads(0)) lazy.v8().setFlagsFromString(FLAGS_OF_NODE_20);
    }),
  );
}
