// Messages about an archive's members. A member that fails does not stop the others.
import { blame } from "../errors.js";
import { reportDetail, reportError, reportWarning, shows } from "../terminal/messages.js";
import type { Progress } from "../terminal/progress.js";
import { flushMessages } from "../terminal/standard-error.js";

export class Reporter {
  failures = 0;
  /** The bar that must be erased before a message is printed. */
  progress: Progress | undefined;

  fail(name: string, error: unknown): void {
    this.failures++;
    this.progress?.erase();
    reportError(blame(name, error).message);
  }

  warn(name: string, message: string): void {
    this.progress?.erase();
    reportWarning(`${name}: ${message}`);
  }

  /** With `-v`, the members' names show the progress. */
  async announce(name: string): Promise<void> {
    if (shows("detail")) this.progress?.stop();
    reportDetail(name);
    await flushMessages();
  }
}
