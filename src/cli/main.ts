import { describeError, ExitStatus, UsageError } from "./errors.js";
import { commandArguments } from "./files/raw-names.js";
import { heedSignals } from "./files/waiting.js";
import { runGrep } from "./grep/index.js";
import { runProgram } from "./program.js";
import { PROGRAM } from "./program-name.js";
import { firstProcess, restartIfNeeded } from "./restart.js";
import { collectGarbageAtExit } from "./safe-exit.js";
import { reportError } from "./terminal/messages.js";
import { flushMessages } from "./terminal/standard-error.js";

/** To grep's callers, 1 means only that nothing matched. */
const FAILURE = PROGRAM === "ansgrep" ? ExitStatus.usage : ExitStatus.failure;

function report(error: unknown): number {
  reportError(describeError(error));
  return error instanceof UsageError ? ExitStatus.usage : FAILURE;
}

async function run(): Promise<number> {
  await restartIfNeeded();
  const args = commandArguments(firstProcess);
  if (PROGRAM === "ansgrep") return runGrep(args);
  return (await runProgram(args)) ? ExitStatus.success : FAILURE;
}

async function exit(status: number): Promise<void> {
  await flushMessages();
  // A shell's loop goes on after Ctrl-C unless we die of it.
  await heedSignals();
  // Left to itself, Node would first wait for compilations that nobody needs any more.
  process.exit(status);
}

// For one read and one write, or a message. Node aborts if it cannot start all of these threads, so ask for no more.
process.env.UV_THREADPOOL_SIZE = "2";

collectGarbageAtExit();
process.on("uncaughtException", (error) => process.exit(report(error)));

// Node exits when it has nothing left to wait for. If that ever happens mid-way, it is not a success.
process.exitCode = FAILURE;
process.once("beforeExit", () => {
  reportError(
    "stopped before the work was done, because the runtime dropped a read or a write; use Node 20 or later",
  );
});

run().catch(report).then(exit);
