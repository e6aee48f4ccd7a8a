import { type BigIntStats, closeSync, constants, fstatSync, lstatSync, statSync } from "node:fs";
import { FileError, systemCode } from "../errors.js";
import { isTerminal } from "../terminal/detect.js";
import { AtomicOutput, alreadyExists } from "./atomic-output.js";
import { isSameFile } from "./identity.js";
import { descriptorNamed } from "./names.js";
import type { Output } from "./output.js";
import { rawName } from "./raw-names.js";
import { isAppending, writeWithHoles } from "./shared-holes.js";
import { STDOUT, standardOutput } from "./standard-streams.js";
import { openInBackground } from "./waiting.js";
import { Writer } from "./writer.js";

/** What an output is made from. Only a seekable file passes on its owner, mode and times. */
export interface Origin {
  name: string;
  status?: BigIntStats;
  seekable: boolean;
}

export function outputName(target: string): string {
  return target === "-" ? "stdout" : target;
}

function refuseSameFile(input: Origin, name: string, status: BigIntStats): void {
  // A terminal or a socket carries separate data in each direction.
  if (status.isCharacterDevice() || status.isSocket()) return;
  if (isSameFile(status, input.status)) {
    throw new FileError(input.name, `is the same file as the output, ${name}`);
  }
}

function kindOf(descriptor: number, status: BigIntStats): Output["kind"] {
  if (status.isFIFO()) return "pipe";
  return isTerminal(descriptor, status) ? "terminal" : "other";
}

/** Of the descriptors that we were started with. Thousands of inputs may go to one. */
const inheritances = new Map<number, { status: BigIntStats; output: Output }>();

/** A descriptor that we were started with. It is never reopened, which would lose its `>>`. */
function inheritedOutput(name: string, descriptor: number, status: BigIntStats): Output {
  const writer = descriptor === STDOUT ? standardOutput() : new Writer(descriptor, name);
  return {
    name,
    kind: kindOf(descriptor, status),
    prompt: status.isFile(),
    durable: false,
    isOwn: false,
    write: (bytes) => writer.write(bytes),
    commit: async () => {},
    release: () => writer.settle(),
  };
}

function inheritance(name: string, descriptor: number): { status: BigIntStats; output: Output } {
  let known = inheritances.get(descriptor);
  if (!known) {
    const status = fstatSync(descriptor, { bigint: true });
    known = { status, output: inheritedOutput(name, descriptor, status) };
    inheritances.set(descriptor, known);
  }
  return known;
}

/** A device or FIFO: written where it is, and never created, renamed, removed or re-permissioned. */
async function inPlaceOutput(name: string, status: BigIntStats): Promise<Output> {
  const descriptor = await openInBackground(rawName(name), constants.O_WRONLY | constants.O_NOCTTY);
  const writer = new Writer(descriptor, name);
  let open = true;
  const close = async (): Promise<void> => {
    await writer.settle();
    if (!open) return;
    open = false;
    closeSync(descriptor);
  };
  const kind = kindOf(descriptor, status);
  return {
    name,
    kind,
    prompt: false,
    durable: false,
    isOwn: false,
    write: (bytes) => writer.write(bytes),
    commit: close,
    release: close,
  };
}

/** What `path` leads to, through any symlinks. */
function resolveTarget(path: string): BigIntStats | undefined {
  try {
    return statSync(rawName(path), { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if (systemCode(error) === "ELOOP") return undefined;
    throw error;
  }
}

export interface OutputOptions {
  force: boolean;
  durable: boolean;
  /** Whether runs of zeros become holes. If undefined they do, but only in a file that we create. */
  sparse: boolean | undefined;
  /** Whether the input cannot be had again, so that even part of the output is worth keeping. */
  live: boolean;
  /** Whether the target may be the input itself, which the finished output then replaces. */
  replacesInput?: boolean;
  /** Sees what the target is, if it exists, and may refuse it. It is either replaced once whole, or written into. */
  guard?(status: BigIntStats, isReplaced: boolean): void;
}

/** Opens `target`, a path or "-", in the way that is safe for what it is. */
export async function openOutput(target: string, input: Origin, options: OutputOptions): Promise<Output> {
  const { force, durable, sparse, live } = options;
  const name = outputName(target);
  const inherited = target === "-" ? STDOUT : descriptorNamed(target);
  if (inherited !== undefined) {
    const { status, output } = inheritance(name, inherited);
    refuseSameFile(input, name, status);
    options.guard?.(status, false);
    if (!sparse || !status.isFile() || isAppending(inherited)) return output;
    return { ...output, write: (bytes) => writeWithHoles(inherited, name, bytes) };
  }
  const entry = lstatSync(rawName(target), { bigint: true, throwIfNoEntry: false });
  const existing = entry?.isSymbolicLink() ? resolveTarget(target) : entry;
  if (existing && !options.replacesInput) refuseSameFile(input, name, existing);
  if (existing) options.guard?.(existing, existing.isFile());
  if (existing?.isDirectory()) throw new FileError(name, "is a directory; the output needs a file name");
  // A disk holds data, as a file does.
  if (existing?.isBlockDevice() && !force) throw alreadyExists(name);
  if (existing && !existing.isFile()) return inPlaceOutput(target, existing);
  if (entry && !force) throw alreadyExists(name);
  const source = input.seekable ? input.status : undefined;
  return new AtomicOutput(target, { replace: force, durable, sparse: sparse ?? true, live, source });
}
