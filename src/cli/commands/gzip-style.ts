import { UsageError } from "../errors.js";
import { variables } from "../options/environment.js";
import {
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

/** As in gzip, `-t` and `-l` outrank `-d`. */
function chooseCommand(flags: Flags): CommandDefinition {
  if (flags.list) return list;
  if (flags.test) return test;
  return flags.decompress ? decompress : compress;
}

/**
 * Ignoring one of these would do something other than what was asked. Compression options are a different
 * matter: `tar -I "ans -9"` passes them along with `-d`.
 */
function refuseStrayOptions(command: CommandDefinition, flags: Flags): void {
  for (const [option, value, needs] of [
    [maxOutputOption, flags.maxOutput, "-d or -t"],
    [rangeOption, flags.range, "-d, without -t or -l"],
    [recoverOption, flags.recover, "-d or -t"],
    [jsonOption, flags.json, "-l"],
  ] as const) {
    if (value !== undefined && !command.options.includes(option)) {
      throw new UsageError(`${option.long} needs ${needs}`);
    }
  }
}

/** The form without a command word. Its help is the program's. */
export const gzipStyle: CommandDefinition = {
  name: "",
  summary: "as gzip and zstd",
  description: [
    "Compress files with Asymmetric Numeral Systems. Options work as in gzip and",
    "zstd, and inputs are kept. With no file, or -, read stdin and write stdout.",
    "",
    "Or start with a command; ans COMMAND --help describes each:",
    ...commands.map(({ name, summary }) => `  ${name.padEnd(12)}${summary}`),
  ].join("\n"),
  options: [
    ...operationOptions,
    ...outputOptions,
    ...compressionOptions,
    ...compressingOptions,
    ...referenceOptions,
    ...trainingOptions,
    maxOutputOption,
    maxWindowOption,
    rangeOption,
    recoverOption,
    ...sparseOptions,
    threadsOption,
    jsonOption,
    completionOption,
  ],
  environment: Object.entries(variables).map(([name, { description }]) => [name, description]),
  examples: [
    ["ans weights.bin", "write weights.bin.ans"],
    ["ans -d weights.bin.ans", "restore weights.bin"],
    ["ans -9 --rm *.wav", "try hardest, and remove the inputs"],
    ["ans -dc log.ans | less", "read without writing a file"],
    ["ans -lv scan.ans", "see which methods were chosen"],
    ["ans --train -r samples -o dict", "make a dictionary for -D dict"],
    ["tar -I ans -cf data.tar.ans data", "archive a directory; -xf extracts"],
  ],

  async run(files, flags) {
    if (flags.serve) return (await import("../serve/index.js")).serve(files, flags);
    const command = chooseCommand(flags);
    refuseStrayOptions(command, flags);
    if (flags.train) return trainDictionary(files, flags);
    if (flags.lines || flags.maxDictionary !== undefined)
      throw new UsageError(`${flags.lines ? "--lines" : "--max-dictionary"} needs --train`);
    return command.run(files, flags);
  },
};
