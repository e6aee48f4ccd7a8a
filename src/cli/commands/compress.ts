import { resolveSettings } from "../../api/options.js";
import { createCompressContext, createDecompressContext } from "../../node/context.js";
import { convertFiles } from "../files/convert.js";
import { feed } from "../files/feed.js";
import { HeadStart } from "../files/head-start.js";
import { compressingOptions, compressionOptions, outputOptions, threadsOption } from "../options/flags.js";
import { toCompressOptions, toFlushTimeout, toThreads } from "../options/library.js";
import type { CommandDefinition } from "./definition.js";

export const compress: CommandDefinition = {
  name: "compress",
  summary: "FILE -> FILE.ans, keeping the input",
  description: "Compress each FILE to FILE.ans. With no file, or -, read stdin and write stdout.",
  options: [...outputOptions, ...compressionOptions, ...compressingOptions, threadsOption],
  examples: [
    ["ans compress weights.bin", "write weights.bin.ans"],
    ["ans compress -9 -r --rm scans", "replace every file under scans"],
    ["ans compress --stride 2 --delta take.pcm", "16-bit samples"],
    ["ans compress --codec rans < in > out.ans", "rANS with fixed accuracy"],
  ],

  run(files, flags) {
    const coding = toCompressOptions(flags);
    const threads = toThreads(flags);
    const options = { ...coding, threads, flushTimeout: toFlushTimeout(flags) };
    const writesMany = (files.length > 1 || flags.recursive) && !flags.stdout;
    const lookahead = writesMany ? new HeadStart(resolveSettings(coding), threads, flags) : undefined;
    return convertFiles(files, flags, {
      compressed: "output",
      lookahead,
      decoder: (sink, maxOutputLength) => createDecompressContext({ maxOutputLength, threads }, sink),
      async code(input, sink) {
        const frame = await lookahead?.finish(input);
        return frame ? sink(frame) : feed(input, createCompressContext(options, sink), { byChunks: true });
      },
    });
  },
};
