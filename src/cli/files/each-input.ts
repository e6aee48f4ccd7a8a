import { lstatSync, type Stats } from "node:fs";
import { resourceLimit } from "../../node/limits.js";
import { blame, FileError } from "../errors.js";
import { heedPostponedSignal } from "../signals.js";
import { reportDetail, reportError, reportWarning, shows } from "../terminal/messages.js";
import { flushMessages } from "../terminal/standard-error.js";
import { Input, inputName } from "./input.js";
import { descriptorNamed, inDirectory } from "./names.js";
import { listDirectory, rawName } from "./raw-names.js";
import { heedSignalsWhenDue } from "./waiting.js";

/** Begins work on regular files while earlier ones are still to be handled. */
export interface Lookahead {
  /** A hint: at least this many names are still to be looked at. */
  expect(files: number): void;
  takes(path: string, size: number): boolean;
  /** Undefined if it declines after all. Otherwise, `ready` says when handling the input would not wait. */
  begin(input: Input): Promise<{ readonly ready: boolean } | undefined>;
}

export interface Selection {
  lookahead?: Lookahead;
  recursive?: boolean;
  /** Which files `-r` takes, of those that it finds and those named as operands. Default: all. */
  wants?(path: string, isOperand: boolean): boolean;
  /** Why a file or directory is to be passed over, with or without `-r`. */
  reasonToSkip?(path: string, isOperand: boolean): string | undefined;
}

/** The most inputs that wait for their turn, and their greatest share of the descriptors that may be open. */
const MOST_WAITING = 64;
const DESCRIPTOR_SHARE = 1 / 16;

function isPath(operand: string): boolean {
  return operand !== "-" && descriptorNamed(operand) === undefined;
}

/** Any failure is left to be met again in its turn. */
function entryOf(path: string): Stats | undefined {
  try {
    return lstatSync(rawName(path));
  } catch {
    return undefined;
  }
}

/**
 * Opens each input in turn (standard input if none is named) and hands it to `handle`. A failure is reported
 * in one line and does not stop the rest. Returns whether there was none.
 */
export async function forEachInput(
  operands: readonly string[],
  { lookahead, recursive, wants = () => true, reasonToSkip }: Selection,
  handle: (input: Input) => Promise<void>,
): Promise<boolean> {
  let succeeded = true;
  const waiting: { input: Input; begun: { readonly ready: boolean } }[] = [];
  const mostWaiting = lookahead ? Math.min(MOST_WAITING, DESCRIPTOR_SHARE * resourceLimit("open files")) : 0;

  function fail(name: string, error: unknown): void {
    succeeded = false;
    reportError(blame(name, error).message);
  }

  async function finish(input: Input): Promise<void> {
    try {
      if (input.status.isDirectory())
        throw new FileError(input.name, "is a directory; use -r for the files in it");
      await handle(input);
    } finally {
      input.close();
    }
  }

  /** Handles the waiting inputs that are ready, and as many more as leaves `most`. */
  async function catchUp(most = 0): Promise<void> {
    while (waiting.length > most || waiting[0]?.begun.ready) {
      const [{ input }] = waiting.splice(0, 1);
      await finish(input).catch((error: unknown) => fail(input.name, error));
    }
  }

  async function attempt(operand: string, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      await catchUp();
      fail(inputName(operand), error);
    }
    // In their place among what is written to stdout, if both go to one pipe.
    await flushMessages();
    heedPostponedSignal();
    // A long run of small files must still hear signals.
    await heedSignalsWhenDue();
  }

  async function take(operand: string, entry?: Stats): Promise<void> {
    const status = entry ?? (lookahead && isPath(operand) ? entryOf(operand) : undefined);
    const isEarly = status?.isFile() && lookahead?.takes(operand, status.size);
    if (!isEarly) await catchUp();
    const input = await Input.open(operand, entry);
    // A read that fails now will fail again in its turn.
    const begun = isEarly && (await lookahead?.begin(input).catch(() => undefined));
    if (begun) waiting.push({ input, begun });
    await catchUp(begun ? mostWaiting : 0);
    if (!begun) await finish(input);
  }

  async function skip(path: string, reason: string, report = reportDetail): Promise<void> {
    if (report !== reportDetail || shows("detail")) await catchUp();
    report(`${path}: skipped, because ${reason}`);
  }

  async function walk(path: string, isOperand: boolean): Promise<void> {
    const status = lstatSync(rawName(path));
    if (status.isDirectory()) {
      // Listed in full first, so that the walk never meets its own output.
      const children = listDirectory(path).map((name) => inDirectory(path, name));
      lookahead?.expect(children.length);
      for (const child of children) await attempt(child, () => visit(child, false));
    } else if (status.isSymbolicLink()) {
      await skip(path, "-r follows no symlink", isOperand ? reportWarning : reportDetail);
    } else if (!status.isFile() && !isOperand) {
      await skip(path, "it is not a regular file");
    } else if (!wants(path, isOperand)) {
      await skip(path, "of its suffix");
    } else {
      await take(path, status);
    }
  }

  function visit(name: string, isOperand: boolean): Promise<void> {
    if (isOperand && !isPath(name)) return take(name);
    const reason = reasonToSkip?.(name, isOperand);
    if (reason) return skip(name, reason, isOperand && !recursive ? reportWarning : reportDetail);
    return recursive ? walk(name, isOperand) : take(name);
  }

  lookahead?.expect(operands.length);
  for (const operand of operands.length > 0 ? operands : ["-"]) {
    const isWalked = recursive && isPath(operand);
    // It may name an output, or the directory of one, that is still to be written.
    if (isWalked && !entryOf(operand)?.isFile()) await catchUp();
    await attempt(operand, () => visit(operand, true));
  }
  await catchUp();
  return succeeded;
}
