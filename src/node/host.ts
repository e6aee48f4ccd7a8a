// What the calls and the streams have in common: they run inside someone else's program.
import type { Rules } from "../api/options.js";
import { TURN } from "../api/turns.js";
import type { Host, ThreadOptions } from "./context.js";

export interface HostOptions extends ThreadOptions {
  /** Abandons the work. */
  signal?: AbortSignal;
}

export const signalRules: Rules = {
  signal: { expected: "an AbortSignal", accepts: (value) => value instanceof AbortSignal },
};

/** A job longer than a turn of the event loop goes to a worker. `rules` admits further options. */
export function host(rules?: Rules): Host {
  return { rules: { ...signalRules, ...rules }, maxBlockingMs: TURN };
}
