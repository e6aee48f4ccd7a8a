// Dying of a signal in good order.
import { lazy } from "./lazy.js";

function isProfiled(): boolean {
  const options = [...process.execArgv, process.env.NODE_OPTIONS ?? ""].join(" ");
  return /--(cpu[-_])?prof\b|--inspect/.test(options);
}

/**
 * Every signal that would end the process and that Node can listen for. SIGSEGV, SIGBUS, SIGFPE and SIGILL are
 * left out: after a real fault, a listener would make the instruction fail again for ever. So are those that one of
 * Node's own options has taken, such as `--report-on-signal`.
 */
export const FATAL_SIGNALS: readonly NodeJS.Signals[] = (
  [
    "SIGHUP",
    "SIGINT",
    "SIGQUIT",
    "SIGTRAP",
    "SIGABRT",
    "SIGUSR1",
    "SIGUSR2",
    "SIGALRM",
    "SIGTERM",
    "SIGXCPU",
    "SIGVTALRM",
    "SIGSYS",
    ...(process.platform === "linux" ? (["SIGIO", "SIGPWR", "SIGSTKFLT"] as const) : []),
    ...(process.platform === "win32" ? (["SIGBREAK"] as const) : []),
    // It is how V8's profilers take their samples.
    ...(isProfiled() ? [] : (["SIGPROF"] as const)),
  ] as const
).filter((signal) => process.listenerCount(signal) === 0);

/** One stop often comes twice: `timeout` signals the command and then its group. */
const ECHO_MILLISECONDS = 1000;

const lastDuties: (() => void)[] = [];
let listening = false;
let ending = false;
let windDown: ((die: () => never) => void) | undefined;
let postponed: { signal: NodeJS.Signals; at: number } | undefined;

/** Has `duty` done however the process ends. The latest comes first. */
export function atEnd(duty: () => void): void {
  if (lastDuties.unshift(duty) === 1) process.on("exit", doLastDuties);
}

/** Whether the event loop has had its last turn. */
export function isEnding(): boolean {
  return ending;
}

function doLastDuties(): void {
  ending = true;
  while (lastDuties.length > 0) lastDuties.shift()?.();
}

/** Dying of the signal itself, not with a status, is what makes a shell stop the loop or script around us. */
export function dieOf(signal: NodeJS.Signals): never {
  doLastDuties();
  // When its last listener goes, a signal has its default effect again, even one that Node ignores.
  if (signal !== "SIGKILL") process.on(signal, () => {}).removeAllListeners(signal);
  try {
    process.kill(process.pid, signal);
  } catch {
    // Windows can send only a few signals.
  }
  // Nor does a signal end a container's first process. This is the status that a shell would report.
  return process.exit(128 + lazy.os().constants.signals[signal]);
}

function onSignal(signal: NodeJS.Signals): void {
  if (postponed && Date.now() - postponed.at < ECHO_MILLISECONDS) return;
  if (postponed || !windDown) dieOf(signal);
  postponed = { signal, at: Date.now() };
  windDown(() => dieOf(signal));
}

/** Whether a signal now needs the event loop to take effect. */
export function isListening(): boolean {
  return listening;
}

/** The listeners stay for good: a signal that had arrived but not yet been heard would be lost with them. */
export function listenForSignals(): void {
  if (listening) return;
  listening = true;
  for (const signal of FATAL_SIGNALS) process.on(signal, () => onSignal(signal));
}

/**
 * Runs `work`. A signal that comes meanwhile calls `stop`, and takes effect at `heedPostponedSignal`, when `stop` calls
 * what it is given, or when another signal comes.
 */
export async function postponingSignals(
  work: () => Promise<void>,
  stop: (die: () => never) => void,
): Promise<void> {
  listenForSignals();
  windDown = stop;
  try {
    await work();
  } finally {
    windDown = undefined;
  }
}

export function heedPostponedSignal(): void {
  if (postponed) dieOf(postponed.signal);
}
