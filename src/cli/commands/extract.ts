// `-x`: unpacking an archive's members into a folder, or printing their bytes.

import type { Entry } from "../archive/archive-reader.js";
import { extractMembers, refuseUnreadable } from "../archive/extraction.js";
import { FolderDestination } from "../archive/folder-destination.js";
import { type OpenArchive, withArchive } from "../archive/open-archive.js";
import { FileError } from "../errors.js";
import { isSameFile } from "../files/identity.js";
import { outputName } from "../files/open-output.js";
import { type Outcome, type OutputPlan, writeOutput } from "../files/write-output.js";
import type { Flags } from "../options/flags.js";

async function extractToFolder(archive: OpenArchive, flags: Flags): Promise<void> {
  const { input, references, reporter, format } = archive;
  const folder = new FolderDestination(
    {
      root: flags.outputDir,
      force: flags.force ?? false,
      sparse: flags.sparse ?? true,
      roleOf: (status) => (isSameFile(status, input.status) ? "archive" : references.roleOf(status)),
    },
    reporter,
  );
  try {
    await extractMembers(archive, folder, flags.maxOutput);
  } catch (error) {
    if (format && folder.hasWritten)
      reporter.warn(
        input.name,
        `the files unpacked so far may be wrong, since ${format.name} data is checked only at its end`,
      );
    throw error;
  } finally {
    folder.finish();
  }
}

/** The content of the selected files, one after another. */
async function extractToOutput(archive: OpenArchive, target: string, flags: Flags): Promise<void> {
  const { input, references, reporter, selection } = archive;
  const write = async ({ sink }: OutputPlan): Promise<Outcome> => {
    const put = async ({ member, readContent }: Entry): Promise<void> => {
      refuseUnreadable(member);
      if (member.type === "symlink" && selection.isNamed(member))
        throw new Error(`is a symlink to ${member.linkTarget}, and has no content of its own`);
      if (member.type === "hardlink" && selection.isNamed(member))
        reporter.warn(
          member.name,
          `is a hard link to ${member.linkTarget}, whose content is written only once`,
        );
      if (member.type === "file") await readContent(sink);
    };
    // Only a failure of the output names a file, and no later member could be written either.
    await extractMembers(archive, { put, isFatal: (error) => error instanceof FileError }, flags.maxOutput);
    if (reporter.failures > 0 && target !== "-")
      throw new FileError(outputName(target), "is not written, because it would be incomplete");
    return {};
  };
  await writeOutput(input, target, flags, { isCompressed: false, references, write });
}

export function extractArchive(operands: string[], flags: Flags): Promise<boolean> {
  const target = flags.stdout ? "-" : flags.output;
  return withArchive(operands, flags, (archive) =>
    target === undefined ? extractToFolder(archive, flags) : extractToOutput(archive, target, flags),
  );
}
