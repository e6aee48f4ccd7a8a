// What `--members` and `-x` have in common: operands of the form ARCHIVE [MEMBER...].
import { UsageError } from "../errors.js";
import { Input, inputName, refuseTerminalInput } from "../files/input.js";
import { References } from "../files/references.js";
import type { Restoring } from "../files/restore.js";
import { type Format, formatOf } from "../formats/formats.js";
import type { Flags } from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { ArchiveReader } from "./archive-reader.js";
import { Reporter } from "./reporter.js";
import { Selection } from "./selection.js";

export interface OpenArchive {
  input: Input;
  /** Set if another program compressed it. */
  format: Format | undefined;
  reader: ArchiveReader;
  selection: Selection;
  reporter: Reporter;
  references: References;
  /** Reports each name that has selected no member. To be called once all the members have been seen. */
  reportUnmatched(): void;
}

/** Runs `work` on the archive, and returns whether nothing failed. */
export async function withArchive(
  operands: string[],
  flags: Flags,
  work: (archive: OpenArchive) => Promise<void>,
): Promise<boolean> {
  const [path = "-", ...names] = operands;
  if (names.includes("")) throw new UsageError("a member's name is empty");
  const threads = toThreads(flags);
  const references = await References.open(flags, [path]);
  const restoring: Restoring = { ...flags, threads, references };
  const reporter = new Reporter();
  const selection = new Selection(names);
  let input: Input | undefined;
  try {
    input = await Input.open(path);
    reporter.progress = input.progress;
    if (input.status.isDirectory()) throw new Error("is a directory, not an archive");
    refuseTerminalInput(input, flags.force);
    const format = await formatOf(input);
    const reader = await ArchiveReader.open(input, restoring, reporter, flags.members || names.length > 0);
    const reportUnmatched = (): void => {
      for (const name of selection.unmatched()) reporter.fail(inputName(path), `has no member named ${name}`);
    };
    await work({ input, format, reader, selection, reporter, references, reportUnmatched });
  } catch (error) {
    reporter.fail(inputName(path), error);
  } finally {
    input?.close();
  }
  return reporter.failures === 0;
}
