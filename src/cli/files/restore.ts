import type { DecompressOptions } from "../../api/options.js";
import { COMMAND, createDecompressContext, type Sink } from "../../node/context.js";
import type { FileError } from "../errors.js";
import { formatOf } from "../formats/formats.js";
import { type Flags, verifies } from "../options/flags.js";
import { feed, feedRange } from "./feed.js";
import { originalSize, Tail } from "./from-end.js";
import type { Input } from "./input.js";
import { isForeign, type Portion, passThrough } from "./pass-through.js";
import { recover, suggestingRecovery } from "./recover.js";
import type { References } from "./references.js";

/** What restoring takes from the command line. */
export interface Restoring extends Flags {
  references?: References;
}

const AUDITING = { ...COMMAND, audits: true };

export function toDecompressOptions({ maxOutput, maxWindow, references }: Restoring): DecompressOptions {
  const { patchFrom, dictionary } = references?.options ?? {};
  return { maxOutputLength: maxOutput, maxWindow, patchFrom, dictionary };
}

function decode(input: Input, flags: Restoring, { range, maxOutput }: Portion, sink: Sink): Promise<void> {
  const options = Object.assign(toDecompressOptions(flags), {
    maxOutputLength: maxOutput,
    range,
    threads: flags.threads,
  });
  const context = createDecompressContext(options, sink, verifies(flags) ? AUDITING : COMMAND);
  return suggestingRecovery(input, range ? feedRange(input, context) : feed(input, context));
}

/** What to do with an input that is not ours. `decode` reads gzip, zstd, xz and bzip2, and copies the rest. */
export type OtherFormats = "refuse" | "copy" | "decode";

/** Gives `sink` the original of `input`, or what the flags ask of it. */
export async function restore(
  input: Input,
  flags: Restoring,
  sink: Sink,
  others: OtherFormats = "refuse",
): Promise<FileError | undefined> {
  const { range, maxOutput } = flags;
  if (flags.recover) return recover(input, toDecompressOptions(flags), sink);
  const isOther = others !== "refuse" && (await isForeign(input));
  const format = isOther && others === "decode" ? await formatOf(input) : undefined;
  const read = async (portion: Portion, sink: Sink): Promise<undefined> => {
    await (isOther ? passThrough(input, format, portion, sink) : decode(input, flags, portion, sink));
  };
  if (!range?.fromEnd) return read({ range, maxOutput }, sink);

  const fileSize = format ? undefined : input.knownSize();
  if (fileSize !== undefined) {
    const size = isOther ? fileSize : await suggestingRecovery(input, originalSize(input));
    return read({ range: { start: Math.max(size - range.start, 0), length: range.length }, maxOutput }, sink);
  }
  const tail = new Tail(range, maxOutput);
  await read({}, tail.sink);
  for (const part of tail.parts()) await sink(part);
}
