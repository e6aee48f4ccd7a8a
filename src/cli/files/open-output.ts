import { type BigIntStats, closeSync, constants, fstatSync, statSync } from "node:fs";
import { FileError, systemCode } from "../errors.js";
import { AtomicOutput, alreadyExists } from "./atomic-output.js";
import type { Input } from "./input.js";
import { descriptorNamed } from "./names.js";
import type { Output } from "./output.js";
import { STDOUT, standardOutput } from "./standard-streams.js";
import { openInBackground } from "./waiting.js";
import { Writer } from "./writer.js";

export function outputName(target: string): string {
  return target === "-" ? "stdout" : target;
}

function refuseSameFile(input: Input, name: string, status: BigIntStats): void {
  // A terminal or a socket carries separate data in each direction.
  if (status.isCharacterDevice() || status.isSocket()) return;
  if (status.dev === input.status.dev && status.ino === input.status.ino) {
    throw new FileError(input.name, `is the same file as the output, ${name}`);
  }
}

/** A descriptor that we were started with. It is never reopened, which would lose its `>>`. */
function inheritedOutput(name: string, descriptor: number): Output {
  const writer = descriptor === STDOUT ? standardOutput() : new Writer(descriptor, name);
  return { name, descriptor, writer, durable: false, commit: async () => {}, release: () => writer.settle() };
}

/** A device or FIFO: written where it is, and never created, renamed, removed or re-permissioned. */
async function inPlaceOutput(name: string): Promise<Output> {
  const descriptor = await openInBackground(name, constants.O_WRONLY | constants.O_NOCTTY);
  const writer = new Writer(descriptor, name);
  let open = true;
  const close = async (): Promise<void> => {
    await writer.settle();
    if (!open) return;
    open = false;
    closeSync(descriptor);
  };
  return { name, descriptor, writer, durable: false, commit: close, release: close };
}

/** What `path` leads to, through any symlinks. */
function resolveTarget(path: string): BigIntStats | undefined {
  try {
    return statSync(path, { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (systemCode(error) === "ELOOP") return undefined;
    throw error;
  }
}

/** Opens `target`, a path or "-", in the way that is safe for what it is. */
export async function openOutput(
  target: string,
  input: Input,
  { force, durable }: { force: boolean; durable: boolean },
): Promise<Output> {
  const name = outputName(target);
  const inherited = target === "-" ? STDOUT : descriptorNamed(target);
  if (inherited !== undefined) {
    refuseSameFile(input, name, fstatSync(inherited, { bigint: true }));
    return inheritedOutput(name, inherited);
  }
  const existing = resolveTarget(target);
  if (existing) refuseSameFile(input, name, existing);
  if (existing?.isDirectory()) throw new FileError(name, "is a directory; the output needs a file name");
  // A disk holds data, as a file does.
  if (existing?.isBlockDevice() && !force) throw alreadyExists(name);
  if (existing && !existing.isFile()) return inPlaceOutput(target);
  const source = input.seekable ? input.status : undefined;
  return new AtomicOutput(target, { replace: force, durable, source });
}
