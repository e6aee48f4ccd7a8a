import { Option } from "commander";
import { decompressFiles, restoringOptions } from "./decompress.js";
import type { CommandDefinition } from "./definition.js";

const impliedOptions = ["-c, --stdout", "-d, --decompress", "-f, --force", "-k, --keep"];

export const anscat: CommandDefinition = {
  program: "anscat",
  name: "",
  summary: "print compressed and plain files",
  description:
    "Write the content of each ans, gzip, zstd, xz or bzip2 file to stdout. Any other file is copied unchanged. With no file, or -, read stdin.",
  options: [...restoringOptions, ...impliedOptions.map((syntax) => new Option(syntax).hideHelp())],
  examples: [
    ["anscat a.log.gz b.log.ans c.log | less", "read all three as one"],
    ["anscat --range=-500: log.ans", "print the last 500 bytes"],
  ],

  run: (files, flags) => decompressFiles(files, { ...flags, stdout: true, force: true }, "decode"),
};
