import type { Option } from "commander";
import { UsageError } from "../errors.js";
import { variables } from "../options/environment.js";
import {
  archiveOptions,
  completionOption,
  compressingOptions,
  compressionOptions,
  type Flags,
  jsonOption,
  maxOutputOption,
  maxWindowOption,
  operationOptions,
  outputOptions,
  rangeOption,
  recoverOption,
  referenceOptions,
  serveOption,
  sparseOptions,
  threadsOption,
  trainingOptions,
} from "../options/flags.js";
import { compress } from "./compress.js";
import { decompress } from "./decompress.js";
import type { CommandDefinition } from "./definition.js";
import { commands } from "./index.js";
import { list } from "./list.js";
import { test } from "./test.js";
import { trainDictionary } from "./train.js";

interface Operation {
  run(files: string[], flags: Flags): Promise<boolean>;
  /** Which of the restricted options it takes. Others may be listed too. */
  options: readonly Option[];
}

/** As in gzip, `-t` and `-l` outrank `-d`. Archives' code is loaded only here, so that it adds nothing to a short run. */
async function chooseOperation(flags: Flags): Promise<Operation> {
  if (flags.train) return { run: trainDictionary, options: [] };
  if (flags.archive) return { run: (await import("./archive.js")).createArchive, options: [] };
  if (flags.extract)
    return { run: (await import("./extract.js")).extractArchive, options: [maxOutputOption] };
  if (flags.members) return { run: (await import("./members.js")).listMembers, options: [jsonOption] };
  if (flags.convert) return { run: (await import("./convert.js")).convert, options: [maxOutputOption] };
  if (flags.list) return list;
  if (flags.test) return test;
  return flags.decompress ? decompress : compress;
}

/**
 * Ignoring one of these would do something other than what was asked. Compression options are a different
 * matter: `tar -I "ans -9"` passes them along with `-d`.
 */
function refuseStrayOptions(operation: Operation, flags: Flags): void {
  for (const [option, value, needs] of [
    [maxOutputOption, flags.maxOutput, "-d or -t, or else -x or --convert"],
    [rangeOption, flags.range, "-d, without -t or -l"],
    [recoverOption, flags.recover, "-d or -t"],
    [jsonOption, flags.json, "-l or --members"],
  ] as const) {
    if (value !== undefined && !operation.options.includes(option)) {
      throw new UsageError(`${option.long} needs ${needs}`);
    }
  }
  if (!flags.train && (flags.lines || flags.maxDictionary !== undefined))
    throw new UsageError(`${flags.lines ? "--lines" : "--max-dictionary"} needs --train`);
}

/** The form without a command word. Its help is the program's. */
export const gzipStyle: CommandDefinition = {
  name: "",
  summary: "as gzip and zstd",
  description: [
    "Compress files by finding their structure, such as the columns of a table or",
    "the rows of an image. Options work as in gzip and zstd, and inputs are kept.",
    "With no file, or -, read stdin and write stdout.",
    "",
    "Or start with a command; ans COMMAND --help describes each:",
    ...commands.map(({ name, summary }) => `  ${name.padEnd(12)}${summary}`),
  ].join("\n"),
  options: [
    ...operationOptions,
    ...outputOptions,
    ...archiveOptions,
    ...compressionOptions,
    ...compressingOptions,
    ...referenceOptions,
    ...trainingOptions,
    rangeOption,
    recoverOption,
    maxOutputOption,
    maxWindowOption,
    ...sparseOptions,
    threadsOption,
    jsonOption,
    completionOption,
    serveOption,
  ],
  environment: Object.entries(variables).map(([name, { description }]) => [name, description]),
  examples: [
    ["ans weights.bin", "write weights.bin.ans"],
    ["ans -d weights.bin.ans", "restore weights.bin"],
    ["ans -9 --rm *.wav", "use level 9, and remove the inputs"],
    ["ans -dc log.ans | less", "read without writing a file"],
    ["ans -a photos", "pack a folder into photos.tar.ans"],
    ["ans -x photos.tar.ans photos/a.raw", "get one file back"],
    ["ans --convert --rm -r logs", "recompress the .gz files under logs"],
    ["ans -lv scan.ans", "see which methods were chosen"],
    ["ans --train -r samples -o dict", "make a dictionary for -D dict"],
    ["tar -I ans -cf data.tar.ans data", "use it as tar's compressor"],
  ],

  async run(files, flags) {
    if (flags.serve) return (await import("../serve/index.js")).serve(files, flags);
    const operation = await chooseOperation(flags);
    refuseStrayOptions(operation, flags);
    return operation.run(files, flags);
  },
};
