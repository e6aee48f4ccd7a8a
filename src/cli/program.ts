import { anscat } from "./commands/anscat.js";
import type { CommandDefinition } from "./commands/definition.js";
import { gzipStyle } from "./commands/gzip-style.js";
import { commands } from "./commands/index.js";
import { UsageError } from "./errors.js";
import { print, STDIN, STDOUT } from "./files/standard-streams.js";
import { completionScript } from "./manual/completion.js";
import { parseArguments } from "./options/parse.js";
import { PROGRAM } from "./program-name.js";
import { checkFirstOperand, unknownCommand } from "./suggest.js";
import { isTerminal } from "./terminal/detect.js";
import { setVerbosity } from "./terminal/messages.js";

const commandNames = [...commands.map(({ name }) => name), "help"];

function findCommand(name: string | undefined): CommandDefinition | undefined {
  return commands.find((command) => command.name === name);
}

async function runCommand(command: CommandDefinition, args: string[]): Promise<boolean> {
  const parsed = parseArguments(command, args);
  if ("text" in parsed) {
    await print(parsed.text);
    return true;
  }
  const { files, flags } = parsed;
  if (flags.completion) {
    await print(completionScript(flags.completion));
    return true;
  }
  const mayBeCommand = command === gzipStyle && files.length > 0 && !args.includes("--");
  if (mayBeCommand) checkFirstOperand(files[0], commandNames);
  setVerbosity(flags.verbosity ?? 0);
  return command.run(files, flags);
}

function runHelp(topic: string | undefined): Promise<boolean> {
  const command = findCommand(topic);
  if (!command && topic !== undefined && topic !== "help" && !topic.startsWith("-")) {
    throw unknownCommand(topic, commandNames);
  }
  return runCommand(command ?? gzipStyle, ["--help"]);
}

/**
 * Runs the command line and says whether every file succeeded. Only the first argument can be a command, so
 * that `ans -d test` and `ans -- list` mean the files of those names.
 */
export async function runProgram(args: string[]): Promise<boolean> {
  if (PROGRAM === "anscat") return runCommand(anscat, args);
  if (args.length === 0 && isTerminal(STDIN)) {
    if (isTerminal(STDOUT)) return runHelp(undefined);
    throw new UsageError("no input; name a file, or - to read the terminal, or see ans --help");
  }
  if (args[0] === "help") return runHelp(args[1]);
  const command = findCommand(args[0]);
  return command ? runCommand(command, args.slice(1)) : runCommand(gzipStyle, args);
}
