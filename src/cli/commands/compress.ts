import { resolveSettings } from "../../api/options.js";
import { Digest } from "../../base/digest/index.js";
import { DEFAULT_MAX_WINDOW } from "../../container/restorer.js";
import { createCompressContext, createDecompressContext } from "../../node/context.js";
import { convertFiles } from "../files/convert.js";
import { feed } from "../files/feed.js";
import { ForcedModelCheck } from "../files/forced-model.js";
import { HeadStart } from "../files/head-start.js";
import { observing } from "../files/output.js";
import { References } from "../files/references.js";
import {
  compressingOptions,
  compressionOptions,
  outputOptions,
  referenceOptions,
  threadsOption,
} from "../options/flags.js";
import { toCompressOptions, toFlushTimeout, toThreads } from "../options/library.js";
import { reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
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
    ["ans compress --stride 2 --delta take.pcm", "16-bit samples"],
    ["ans compress --codec rans < in > out.ans", "rANS with fixed accuracy"],
  ],

  async run(files, flags) {
    const coding = toCompressOptions(flags);
    const threads = toThreads(flags);
    const flushTimeout = toFlushTimeout(flags);
    if (resolveSettings(coding).window > DEFAULT_MAX_WINDOW)
      reportWarning(`a window above ${formatSize(DEFAULT_MAX_WINDOW)} takes --max-window to decompress`);
    const references = await References.open(flags, files);
    const options = { ...coding, ...references.options, threads, flushTimeout };
    const reading = { ...references.options, threads, maxWindow: Infinity };
    const writesMany = (files.length > 1 || flags.recursive) && !flags.stdout;
    const isPlain = !(options.patchFrom || options.dictionary || options.long || options.rsyncable);
    const lookahead =
      writesMany && isPlain ? new HeadStart(resolveSettings(coding), threads, flags) : undefined;
    return convertFiles(files, flags, {
      compressed: "output",
      references,
      lookahead,
      decoder: (sink, maxOutputLength) => createDecompressContext({ ...reading, maxOutputLength }, sink),
      async code(input, output, { isVerified }) {
        const modelCheck = ForcedModelCheck.for(flags.model);
        const sink = observing(output, (bytes) => modelCheck?.add(bytes));
        const early = await lookahead?.finish(input);
        const original = isVerified ? (early?.original ?? new Digest()) : undefined;
        if (early) await sink(early.compressed);
        else await feed(input, createCompressContext(options, sink), { byChunks: true, digest: original });
        modelCheck?.report(input.name);
        return { original };
      },
    });
  },
};
