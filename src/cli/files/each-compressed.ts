import type { Flags } from "../options/flags.js";
import { reportWarning } from "../terminal/messages.js";
import { forEachInput } from "./each-input.js";
import { type Input, refuseTerminalInput } from "./input.js";
import { shouldDecode } from "./names.js";

/** `forEachInput` for the commands that only look at compressed files. */
export function forEachCompressed(
  files: string[],
  flags: Flags,
  handle: (input: Input) => Promise<void>,
): Promise<boolean> {
  if (flags.rm) reportWarning("--rm is ignored, because no file is written");
  return forEachInput(files, { recursive: flags.recursive, wants: shouldDecode }, (input) => {
    refuseTerminalInput(input, flags.force);
    return handle(input);
  });
}
