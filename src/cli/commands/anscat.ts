import { Option } from "commander";
import { decompress, restoringOptions } from "./decompress.js";
import type { CommandDefinition } from "./definition.js";

const impliedOptions = ["-c, --stdout", "-d, --decompress", "-f, --force", "-k, --keep"];

export const anscat: CommandDefinition = {
  program: "anscat",
  name: "",
  summary: "print compressed and plain files",
  description:
    "Write the original of each file to stdout, as ans -dcf does. A file in any other format is copied unchanged. With no file, or -, read stdin.",
  options: [...restoringOptions, ...impliedOptions.map((syntax) => new Option(syntax).hideHelp())],
  examples: [
    ["anscat old.log.ans new.log | less", "read both as one"],
    ["anscat --range=-500: log.ans", "print the last 500 bytes"],
  ],

  run: (files, flags) => decompress.run(files, { ...flags, stdout: true, force: true }),
};
