import { Digest } from "../../base/digest/index.js";
import { forEachOutput } from "../files/each-output.js";
import { originalName, shouldDecode } from "../files/names.js";
import { observing } from "../files/output.js";
import { References } from "../files/references.js";
import { type OtherFormats, restore } from "../files/restore.js";
import { hasFormatSuffix } from "../formats/formats.js";
import {
  type Flags,
  maxOutputOption,
  maxWindowOption,
  outputOptions,
  rangeOption,
  recoverOption,
  referenceOptions,
  sparseOptions,
  threadsOption,
} from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { reportWarning } from "../terminal/messages.js";
import type { CommandDefinition } from "./definition.js";

/** Those that bear on what is restored, wherever it goes. */
export const restoringOptions = [
  ...referenceOptions,
  maxOutputOption,
  maxWindowOption,
  rangeOption,
  recoverOption,
  threadsOption,
];

export const decompress: CommandDefinition = {
  name: "decompress",
  summary: "FILE.ans -> FILE, keeping the input",
  description: "Restore each FILE.ans to FILE. With no file, or -, read stdin and write stdout.",
  options: [...outputOptions, ...restoringOptions, ...sparseOptions],
  examples: [
    ["ans decompress weights.bin.ans", "write weights.bin"],
    ["ans decompress -c --range 1G:4K log.ans", "print 4 KiB from the middle"],
    ["ans decompress -c --range=-500: log.ans", "print the last 500 bytes"],
    ["ans decompress --max-output 100M upload.ans", "refuse to write more"],
    ["ans decompress --patch-from v1.tar v2.tar.ans", "apply a patch"],
    ["ans decompress --recover broken.ans", "save every intact chunk"],
  ],

  run: (files, flags) => decompressFiles(files, flags, "copy"),
};

/** `others` applies only with `-f`, and only to what goes to stdout. */
export async function decompressFiles(files: string[], given: Flags, others: OtherFormats): Promise<boolean> {
  const threads = toThreads(given);
  const references = await References.open(given, files);
  const flags = { ...given, threads, references, rm: given.rm && !given.recover };
  if (given.recover && given.rm) reportWarning("--rm is ignored, because --recover never removes its input");
  return forEachOutput(files, flags, {
    compressed: "input",
    references,
    wants: (path, isOperand) =>
      shouldDecode(path, isOperand) || (others === "decode" && hasFormatSuffix(path)),
    outputName: originalName,
    async write(input, { sink, target, isVerified }) {
      const original = isVerified ? new Digest() : undefined;
      const digesting = observing(sink, (bytes) => original?.add(bytes));
      const damage = await restore(
        input,
        flags,
        digesting,
        flags.force && target === "-" ? others : "refuse",
      );
      return { verification: original && { original }, damage };
    },
  });
}
