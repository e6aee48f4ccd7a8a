// `--convert`: compressing anew the content of a file that is compressed already.
import type { Sink } from "../../node/context.js";
import { compressWithIndex } from "../archive/add-index.js";
import { Compression } from "../files/compression.js";
import { forEachOutput } from "../files/each-output.js";
import { compressedName, hasSuffix } from "../files/names.js";
import { isForeign } from "../files/pass-through.js";
import { restore } from "../files/restore.js";
import { contentName, formatOf, hasFormatSuffix } from "../formats/formats.js";
import type { Flags } from "../options/flags.js";

export async function convert(files: string[], flags: Flags): Promise<boolean> {
  const compression = await Compression.open(flags, files);
  const { references, threads } = compression;
  // Its input may be all that is left of the content, so each chunk is audited whenever the output is verified.
  const restoring = { ...flags, references, threads, verify: flags.verify ?? (flags.rm || flags.force) };
  const takesOurOwn = flags.force || flags.stdout || flags.outputDir !== undefined;
  return forEachOutput(files, flags, {
    compressed: "both",
    references,
    wants: (path, isOperand) => isOperand || hasFormatSuffix(path) || (takesOurOwn && hasSuffix(path)),
    outputName: (path) => (hasSuffix(path) ? path : compressedName(contentName(path), true)),
    async write(input, plan) {
      if ((await isForeign(input)) && !(await formatOf(input)))
        throw new Error("is not a gzip, zstd, xz, bzip2 or ans file; to compress it, leave out --convert");
      const decode = (sink: Sink): Promise<unknown> => restore(input, restoring, sink, "decode");
      return compression.run(input.name, plan, async (frames) => {
        if (flags.index) return compressWithIndex(input, decode, frames);
        const context = frames.open();
        await decode((bytes) => context.write(bytes));
        await context.end();
      });
    },
  });
}
