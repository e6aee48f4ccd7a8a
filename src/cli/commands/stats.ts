import { Option } from "commander";
import { StatsCollector } from "../../stats/collector.js";
import { forEachInput } from "../files/each-input.js";
import { References } from "../files/references.js";
import { print } from "../files/standard-streams.js";
import { compressionOptions, type Flags, jsonOption, referenceOptions } from "../options/flags.js";
import { toCompressOptions } from "../options/library.js";
import { formatStats } from "../report/stats.js";
import { jsonLine } from "../terminal/escape.js";
import type { CommandDefinition } from "./definition.js";

const sweepOption = new Option(
  "--sweep",
  "also compare the entropy coders at every --shuffle, --table-log and --accuracy",
);
const estimatesOption = new Option("--no-estimates", "do not estimate what other flags would give");

export const stats: CommandDefinition = {
  name: "stats",
  summary: "show a file's structure, and where its compressed bits go",
  description:
    "Compress each file, writing nothing, and show what structure was found, its entropy, and where every bit of the output goes. Then estimate what other flags would give.",
  options: [...compressionOptions, ...referenceOptions, sweepOption, estimatesOption, jsonOption],
  examples: [
    ["ans stats scan.raw", "how far can it shrink, and how?"],
    ["ans stats -v sales.csv", "which of its columns fill the disk?"],
    ["ans stats --table-log 8 book.txt", "what small tables cost"],
    ["ans stats --sweep book.txt", "compare the entropy coders' settings"],
    ["ans stats --json < weights.bin", "exact figures, for scripts"],
  ],

  async run(files, flags: Flags & { sweep?: boolean; estimates?: boolean }) {
    const coding = { ...toCompressOptions(flags), ...(await References.open(flags, files)).options };
    const options = { ...coding, sweep: flags.sweep, estimates: flags.estimates };
    let separator = "";
    return forEachInput(files, { recursive: flags.recursive }, async (input) => {
      const collector = new StatsCollector(options);
      await input.readAll((bytes) => collector.push(bytes));
      const result = collector.end();
      if (flags.json) await print(jsonLine({ file: input.name, ...result }));
      else await print(separator + formatStats(input.name, result, (flags.verbosity ?? 0) > 0));
      separator = "\n";
    });
  },
};
