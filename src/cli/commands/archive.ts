// `-a`: packing folders and files into one indexed tar.
import type { BigIntStats } from "node:fs";
import { basename } from "node:path";
import { ArchiveWriter } from "../archive/archive-writer.js";
import { estimateTarBytes, findFiles, statusAt } from "../archive/find-files.js";
import { Packer } from "../archive/packer.js";
import { Reporter } from "../archive/reporter.js";
import { FileError, UsageError } from "../errors.js";
import { Compression } from "../files/compression.js";
import { isSameFile } from "../files/identity.js";
import { outputName } from "../files/open-output.js";
import { OutputDirectory } from "../files/output-directory.js";
import { writeOutput } from "../files/write-output.js";
import type { Flags } from "../options/flags.js";
import { Progress } from "../terminal/progress.js";

/** The archive's path, before `--output-dir` moves it. */
function chooseTarget(operands: string[], flags: Flags): string {
  if (operands.length === 0 || operands.includes("-"))
    throw new UsageError("-a needs folders or files to pack; for a tar on stdin, use --index");
  if (flags.output !== undefined) return flags.output;
  if (flags.stdout) return "-";
  if (operands.length > 1)
    throw new UsageError("-a makes one archive of them all; name it with -o, or use -c");
  const path = operands[0].replace(/\/+$/, "");
  if (["", ".", ".."].includes(basename(path)))
    throw new UsageError(`${operands[0]} gives the archive no name; choose one with -o, or use -c`);
  return `${path}.tar.ans`;
}

export async function createArchive(operands: string[], flags: Flags): Promise<boolean> {
  const beside = chooseTarget(operands, flags);
  const compression = await Compression.open(flags, operands);
  // A mistyped name must not lead to an archive that lacks it.
  const statuses = operands.map(statusAt);
  const reporter = new Reporter();
  const tarBytes = await estimateTarBytes(operands);
  const target =
    flags.outputDir === undefined ? beside : new OutputDirectory(flags.outputDir, false).place(beside);
  const name = operands.length > 1 ? `${operands[0]} and ${operands.length - 1} more` : operands[0];
  const source = { name, seekable: false, position: 0, progress: new Progress(name, tarBytes) };
  reporter.progress = source.progress;
  let outputStatus: BigIntStats | undefined;

  const { damage } = await writeOutput(source, target, flags, {
    isCompressed: true,
    references: compression.references,
    guard(status) {
      outputStatus = status;
      if (status.isFile() && statuses.some((operand) => isSameFile(operand, status)))
        throw new FileError(outputName(target), "is named as a file to pack, and cannot be the archive too");
    },
    async write(plan) {
      const outcome = await compression.run(name, plan, async (frames) => {
        const writer = new ArchiveWriter(frames, tarBytes);
        const temporaryFile = plan.temporaryFile();
        const packer = new Packer(writer, reporter, (status) => isSameFile(status, outputStatus));
        for (const file of findFiles(operands, (path, error) => reporter.fail(path, error)))
          if (!isSameFile(file.status, temporaryFile)) await packer.add(file);
        source.progress.stop();
        await writer.finish(outputName(target));
        source.position = writer.position;
      });
      const { failures } = reporter;
      const damage = new FileError(
        outputName(target),
        `is written, but is incomplete because of ${failures === 1 ? "that error" : `those ${failures} errors`}`,
      );
      return failures > 0 ? { ...outcome, damage } : outcome;
    },
  }).finally(() => source.progress.stop());
  if (damage) throw damage;
  return true;
}
