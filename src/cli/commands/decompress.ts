import { COMMAND, createDecompressContext } from "../../node/context.js";
import { convertFiles } from "../files/convert.js";
import { feed, feedRange } from "../files/feed.js";
import { isForeign, passThrough } from "../files/pass-through.js";
import { recover, suggestingRecovery } from "../files/recover.js";
import {
  maxOutputOption,
  outputOptions,
  rangeOption,
  recoverOption,
  sparseOptions,
  threadsOption,
  verifies,
} from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { reportWarning } from "../terminal/messages.js";
import type { CommandDefinition } from "./definition.js";

export const decompress: CommandDefinition = {
  name: "decompress",
  summary: "FILE.ans -> FILE, keeping the input",
  description: "Restore each FILE.ans to FILE. With no file, or -, read stdin and write stdout.",
  options: [...outputOptions, maxOutputOption, rangeOption, recoverOption, ...sparseOptions, threadsOption],
  examples: [
    ["ans decompress weights.bin.ans", "write weights.bin"],
    ["ans decompress -c --range 1G:4K log.ans", "print 4 KiB from the middle"],
    ["ans decompress --max-output 100M upload.ans", "refuse to write more"],
    ["ans decompress --recover broken.ans", "save every intact chunk"],
  ],

  run(files, flags) {
    const { maxOutput: maxOutputLength, range } = flags;
    const threads = toThreads(flags);
    if (flags.recover && flags.rm)
      reportWarning("--rm is ignored, because --recover never removes its input");
    const convertFlags = { ...flags, rm: flags.rm && !flags.recover };
    const host = { ...COMMAND, audits: verifies(convertFlags) };
    return convertFiles(files, convertFlags, {
      compressed: "input",
      async code(input, sink, target) {
        if (flags.recover) return recover(input, maxOutputLength, sink);
        if (flags.force && target === "-" && (await isForeign(input))) return passThrough(input, flags, sink);
        const context = createDecompressContext({ maxOutputLength, range, threads }, sink, host);
        return suggestingRecovery(input, range ? feedRange(input, context) : feed(input, context));
      },
    });
  },
};
