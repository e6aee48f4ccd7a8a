import type { Option } from "commander";
import type { Flags } from "../options/flags.js";

export interface CommandDefinition {
  /** Default `ans`. */
  program?: string;
  /** The word after the program's name, if any. */
  name: string;
  /** A few words for the list of commands. */
  summary: string;
  /** The opening of the command's own help. */
  description: string;
  /** Besides those that every command takes. */
  options: readonly Option[];
  environment?: readonly (readonly [variable: string, meaning: string])[];
  examples: readonly (readonly [command: string, effect: string])[];
  /** Returns whether every file succeeded. Throws a `UsageError` before it touches any. */
  run(files: string[], flags: Flags): Promise<boolean>;
}

export function invocation({ program = "ans", name }: CommandDefinition): string {
  return `${program} ${name}`.trimEnd();
}
