import { resolveSettings } from "../../api/options.js";
import { Compression } from "../files/compression.js";
import { forEachOutput } from "../files/each-output.js";
import { feed } from "../files/feed.js";
import { HeadStart } from "../files/head-start.js";
import { compressedName, shouldCompress } from "../files/names.js";
import { formatOf } from "../formats/formats.js";
import {
  compressingOptions,
  compressionOptions,
  outputOptions,
  referenceOptions,
  threadsOption,
} from "../options/flags.js";
import type { CommandDefinition } from "./definition.js";

export const compress: CommandDefinition = {
  name: "compress",
  summary: "FILE -> FILE.ans, keeping the input",
  description: "Compress each FILE to FILE.ans. With no file, or -, read stdin and write stdout.",
  options: [
    ...outputOptions,
    ...compressionOptions,
    ...referenceOptions,
    ...compressingOptions,
    threadsOption,
  ],
  examples: [
    ["ans compress weights.bin", "write weights.bin.ans"],
    ["ans compress -9 -r --rm scans", "replace every file under scans"],
    ["ans compress --long backup.tar", "find repeats up to 512 MiB apart"],
    ["ans compress --patch-from v1.tar v2.tar", "write only what has changed"],
    ["ans compress --type i16 take.pcm", "hint that it is 16-bit samples"],
    ["ans compress --codec rans < in > out.ans", "rANS with fixed accuracy"],
  ],

  async run(files, flags) {
    const compression = await Compression.open(flags, files);
    const { options, threads, references } = compression;
    const writesMany = (files.length > 1 || flags.recursive) && !flags.stdout;
    const isPlain = !(
      options.patchFrom ||
      options.dictionary ||
      options.long ||
      options.rsyncable ||
      flags.index
    );
    const lookahead =
      writesMany && isPlain ? new HeadStart(resolveSettings(options), threads, flags) : undefined;
    return forEachOutput(files, flags, {
      compressed: "output",
      references,
      lookahead,
      wants: flags.index ? (path, isOperand) => isOperand || /\.tar$/i.test(path) : shouldCompress,
      outputName: (path) => compressedName(path, flags.force ?? false),
      write: (input, plan) =>
        compression.run(input.name, plan, async (frames) => {
          if (flags.index) {
            const format = await formatOf(input);
            if (format) throw new Error(`is compressed with ${format.name}; add --convert`);
            const { compressWithIndex } = await import("../archive/add-index.js");
            return compressWithIndex(input, (sink) => input.readTo(sink), frames);
          }
          const early = await lookahead?.finish(input);
          await (early
            ? frames.writeFinished(early.compressed, early.original)
            : feed(input, frames.open(), { byChunks: true }));
        }),
    });
  },
};
