// Two settings in which the command runs itself again, and only waits for that.
//
// V8 puts 10 GiB of guard pages around each WebAssembly memory, which a limit on address space (ulimit -v) may
// not allow. Node can check bounds in code instead, but only if told so as it starts.
//
// No signal can end a container's first process, and nor can it exit while a read or a write is blocked.
import { fstatSync } from "node:fs";
import { resourceLimit } from "../node/limits.js";
import { ExitStatus } from "./errors.js";
import { STDERR } from "./files/standard-streams.js";
import { lazy } from "./lazy.js";
import { dieOf, FATAL_SIGNALS, listenForSignals } from "./signals.js";

const OPTION = "--disable-wasm-trap-handler";
/** In the environment of the second process: the number of the first. */
const PARENT = "ANS_RESTARTED_BY";
const BYTES_PER_THREAD = 12 * 2 ** 30;
const WATCH_MILLISECONDS = 200;

/** The process that the user started. */
export const firstProcess: number = Number(process.env[PARENT] || process.pid);
delete process.env[PARENT];

function isCramped(): boolean {
  const limit = resourceLimit("address space");
  if (limit === Infinity || limit >= BYTES_PER_THREAD * lazy.os().availableParallelism()) return false;
  const hasOption = process.execArgv.includes(OPTION) || process.env.NODE_OPTIONS?.includes(OPTION);
  return !hasOption && process.allowedNodeEnvironmentFlags.has(OPTION);
}

function isOpen(descriptor: number): boolean {
  try {
    return fstatSync(descriptor) !== undefined;
  } catch {
    return false;
  }
}

/** The standard descriptors, and those that an argument such as /dev/fd/63 names, each under its own number. */
function descriptorsToPass(): (number | "ignore")[] {
  const named = process.argv.map((argument) => Number(/\/fd\/(\d+)$/.exec(argument)?.[1])).filter(isOpen);
  return Array.from({ length: Math.max(STDERR, ...named) + 1 }, (_, descriptor) =>
    descriptor <= STDERR || named.includes(descriptor) ? descriptor : "ignore",
  );
}

/** Runs the command in a second process, and ends as that does. Returns only if it cannot be started. */
function runAgain(options: string[]): Promise<void> {
  return new Promise((resolve) => {
    const child = lazy
      .childProcess()
      .spawn(process.execPath, [...options, ...process.execArgv, ...process.argv.slice(1)], {
        stdio: descriptorsToPass(),
        env: { ...process.env, [PARENT]: String(process.pid) },
      });
    child.on("error", () => child.pid === undefined && resolve());
    if (child.pid === undefined) return;
    for (const signal of FATAL_SIGNALS) process.on(signal, () => child.kill(signal));
    child.on("exit", (status, signal) =>
      signal ? dieOf(signal) : process.exit(status ?? ExitStatus.failure),
    );
  });
}

/** Resolves if this process is the one to do the work. */
export async function restartIfNeeded(): Promise<void> {
  if (firstProcess !== process.pid) {
    // SIGKILL cannot be passed on, and whoever sent it expects the work to stop.
    setInterval(() => process.ppid !== firstProcess && dieOf("SIGKILL"), WATCH_MILLISECONDS).unref();
    return;
  }
  const options = isCramped() ? [OPTION] : [];
  if (options.length === 0 && process.pid !== 1) return;
  // Where no process may be started, one thread may still fit; if not, its error names the cure.
  await runAgain(options).catch(() => {});
  listenForSignals();
}
