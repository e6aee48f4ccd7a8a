// One grep on one input, with its output passed on as if a single grep had read them all.
import type { Readable, Writable } from "node:stream";
import type { Input } from "../files/input.js";
import { isForeign } from "../files/pass-through.js";
import { rawName } from "../files/raw-names.js";
import { restore } from "../files/restore.js";
import { formatOf, readableFormatOf } from "../formats/formats.js";
import type { Flags } from "../options/flags.js";
import { escapeControls } from "../terminal/escape.js";
import { writeError } from "../terminal/standard-error.js";
import { isPassable } from "./patterns.js";
import { type Grep, startGrep } from "./process.js";

export interface Search {
  args: string[];
  flags: Flags;
  write(bytes: Uint8Array): void | Promise<void>;
}

/** Not a fault: with -l, -m or -q, grep needs only the start of a file. */
const HAS_ENOUGH = new Error("grep has stopped reading");

/** What grep is told in place of a name that cannot be passed to it. */
const STAND_IN = `<${Math.random().toString(36).slice(2)}${Math.random().toString(36).slice(2)}>`;

/** The stream's bytes, with `name` for each stand-in, even one that comes in two parts. */
async function* withName(stream: Readable, name: Buffer): AsyncGenerator<Buffer> {
  let held = "";
  for await (const bytes of stream) {
    const text = held + bytes.toString("latin1");
    const last = text.slice(Math.max(text.lastIndexOf(STAND_IN[0]), 0));
    held = last !== STAND_IN && STAND_IN.startsWith(last) ? last : "";
    const parts = text.slice(0, text.length - held.length).split(STAND_IN);
    yield Buffer.from(parts.join(name.toString("latin1")), "latin1");
  }
  if (held) yield Buffer.from(held, "latin1");
}

async function passOn(
  bytes: AsyncIterable<Buffer>,
  write: (bytes: Buffer) => void | Promise<void>,
): Promise<void> {
  for await (const part of bytes) await write(part);
}

async function supply(input: Input, flags: Flags, { status }: Grep, stdin: Writable): Promise<void> {
  // An idle pipe must not keep us waiting once grep has ended.
  const interrupt = (): void => input.pipe?.interrupt(HAS_ENOUGH);
  status.then(interrupt, interrupt);
  input.pipe?.watchFromStart();
  let isAtStart = true;
  let innerFormat: string | undefined;
  const sink = (bytes: Uint8Array): Promise<void> => {
    if (isAtStart) innerFormat = readableFormatOf(bytes);
    isAtStart &&= bytes.length === 0;
    return new Promise((resolve, reject) =>
      stdin.write(bytes, (error) => (error ? reject(HAS_ENOUGH) : resolve())),
    );
  };
  try {
    await restore(input, flags, sink, "decode");
  } finally {
    stdin.end();
  }
  // A file such as a.gz.ans must not pass for one that has no match.
  if (innerFormat)
    throw new Error(
      `its content is compressed again (${innerFormat}); to search that, pipe anscat into ansgrep`,
    );
}

/** Gives grep's status, and the fault in the input, if there was one. What lies before a fault is still searched. */
export async function search(
  input: Input,
  label: string | undefined,
  { args, flags, write }: Search,
): Promise<{ status: number; fault: unknown }> {
  input.progress.stop();
  const needsStandIn = label !== undefined && !isPassable(label);
  const naming = label === undefined ? [] : [`--label=${needsStandIn ? STAND_IN : label}`];
  const isPlainFile = input.seekable && (await isForeign(input)) && !(await formatOf(input));
  const grep = startGrep([...args, ...naming, "-"], isPlainFile ? input.descriptor : "pipe");
  const [status, fault] = await Promise.all([
    grep.status,
    grep.stdin && supply(input, flags, grep, grep.stdin).catch((error: unknown) => error),
    passOn(needsStandIn ? withName(grep.stdout, Buffer.from(rawName(label))) : grep.stdout, write),
    passOn(needsStandIn ? withName(grep.stderr, Buffer.from(escapeControls(label))) : grep.stderr, (bytes) =>
      writeError(String(bytes)),
    ),
  ]);
  return { status, fault: fault === HAS_ENOUGH ? undefined : fault };
}
