import { describeError, ExitStatus, UsageError } from "./errors.js";
import { runProgram } from "./program.js";
import { flushMessages, reportError } from "./terminal/messages.js";

function report(error: unknown): number {
  reportError(describeError(error));
  return error instanceof UsageError ? ExitStatus.usage : ExitStatus.failure;
}

process.on("uncaughtException", (error) => process.exit(report(error)));

// Node exits when it has nothing left to wait for. If that ever happens mid-way, it is not a success.
process.exitCode = ExitStatus.failure;

runProgram(process.argv.slice(2))
  .then((succeeded) => (succeeded ? ExitStatus.success : ExitStatus.failure), report)
  .then(async (status) => {
    await flushMessages();
    // Left to itself, Node would first wait for compilations that nobody needs any more.
    process.exit(status);
  });
