import { createDecompressContext } from "../../node/context.js";
import { forEachCompressed } from "../files/each-compressed.js";
import { feed } from "../files/feed.js";
import { recover, suggestingRecovery } from "../files/recover.js";
import { maxOutputOption, recoverOption, threadsOption, toleratedOptions } from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { reportDetail } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
import type { CommandDefinition } from "./definition.js";

export const test: CommandDefinition = {
  name: "test",
  summary: "verify compressed files, writing nothing",
  description: "Decode each file and verify its checksums, writing nothing. Silence means that all is well.",
  options: [maxOutputOption, recoverOption, threadsOption, ...toleratedOptions],
  examples: [
    ["ans test weights.bin.ans", "exit with 0 if it is intact"],
    ["ans test -rv backups", "report on every .ans file under backups"],
    ["ans test --recover broken.ans", "name every range that is lost"],
  ],

  run(files, flags) {
    const options = { maxOutputLength: flags.maxOutput, threads: toThreads(flags) };
    return forEachCompressed(files, flags, async (input) => {
      let size = 0;
      const count = (bytes: Uint8Array): void => {
        size += bytes.length;
      };
      count.prompt = true;
      if (flags.recover) {
        const damage = await recover(input, options, count);
        if (damage) throw damage;
      } else {
        await suggestingRecovery(input, feed(input, createDecompressContext(options, count)));
      }
      reportDetail(`${input.name}: OK, ${formatSize(size)}`);
    });
  },
};
