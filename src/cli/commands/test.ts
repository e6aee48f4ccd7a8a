import { forEachCompressed } from "../files/each-compressed.js";
import { References } from "../files/references.js";
import { restore } from "../files/restore.js";
import {
  maxOutputOption,
  maxWindowOption,
  recoverOption,
  referenceOptions,
  threadsOption,
  toleratedOptions,
} from "../options/flags.js";
import { toThreads } from "../options/library.js";
import { reportDetail } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";
import type { CommandDefinition } from "./definition.js";

export const test: CommandDefinition = {
  name: "test",
  summary: "verify compressed files, writing nothing",
  description: "Decode each file and verify its checksums, writing nothing. Silence means that all is well.",
  options: [
    ...referenceOptions,
    maxOutputOption,
    maxWindowOption,
    recoverOption,
    threadsOption,
    ...toleratedOptions,
  ],
  examples: [
    ["ans test weights.bin.ans", "exit with 0 if it is intact"],
    ["ans test -rv backups", "report on every .ans file under backups"],
    ["ans test --recover broken.ans", "name every range that is lost"],
  ],

  async run(files, given) {
    const flags = {
      ...given,
      threads: toThreads(given),
      references: await References.open(given, files),
      rm: false,
      verify: false,
    };
    return forEachCompressed(files, given, async (input) => {
      let size = 0;
      const count = (bytes: Uint8Array): void => {
        size += bytes.length;
      };
      count.prompt = true;
      const damage = await restore(input, flags, count);
      if (damage) throw damage;
      reportDetail(`${input.name}: OK, ${formatSize(size)}`);
    });
  },
};
