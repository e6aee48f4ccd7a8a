import { InvalidArgumentError, Option } from "commander";
import { type CompressOptions, resolveSettings } from "../../api/options.js";
import { type Shuffle, shuffles } from "../../entropy/codecs/index.js";
import { numericOption } from "../../select/options.js";
import { planLevels, planTrials, runTrial, type Trial, type TrialResult } from "../../stats/trials.js";
import { UsageError } from "../errors.js";
import { forEachInput } from "../files/each-input.js";
import type { Input } from "../files/input.js";
import { print } from "../files/standard-streams.js";
import { nextTurn } from "../files/waiting.js";
import { compressionOptions, type Flags, jsonOption } from "../options/flags.js";
import { toCompressOptions } from "../options/library.js";
import { parseSize, parseWholeNumber } from "../options/values.js";
import { formatBench } from "../report/bench.js";
import { jsonLine } from "../terminal/escape.js";
import { Progress } from "../terminal/progress.js";
import type { CommandDefinition } from "./definition.js";

/** The input is held in memory, so that reading it is not timed. */
const DEFAULT_LIMIT = 32 << 20;
const MAX_LIMIT = 1 << 30;
/** For each direction of each trial. */
const BUDGET_SECONDS = 0.2;

const limitOption = new Option("--limit <SIZE>", "measure only the first SIZE bytes; default 32M").argParser(
  parseSize,
);

function parseShuffle(text: string): Shuffle {
  const shuffle = shuffles.find((name) => name === text);
  if (!shuffle) throw new InvalidArgumentError(`expected one of ${shuffles.join(", ")}`);
  return shuffle;
}

function listOption<Item>(syntax: string, description: string, parse: (text: string) => Item): Option {
  return new Option(syntax, description)
    .argParser((text) => [...new Set(text.split(",").map(parse))])
    .helpGroup("What to compare (each value in a list gets a row):");
}

/** These take the place of the usual options of the same names. */
const listOptions = [
  listOption(
    "--levels <N,N,...>",
    "compare these levels, instead of codecs and models",
    parseWholeNumber,
  ).conflicts(["level", "ultra"]),
  listOption("--shuffle <NAME,...>", `for tans: ${shuffles.join(", ")}`, parseShuffle),
  listOption("--accuracy <K,K,...>", "for rans: 0 to 8", parseWholeNumber),
];

interface BenchFlags extends Omit<Flags, "shuffle" | "accuracy"> {
  limit?: number;
  levels?: number[];
  shuffle?: Shuffle | Shuffle[];
  accuracy?: number | number[];
}

function plan({ levels, shuffle = [], accuracy = [], ...flags }: BenchFlags): [CompressOptions, Trial[]] {
  // A row says which model it measures. With a hint about numbers that is `numbers`, unless another is asked for.
  if (numericOption(flags) && !flags.ultra && !levels) flags.model ??= "numbers";
  const listed = [
    ...[shuffle].flat().map((shuffle) => ({ shuffle })),
    ...[accuracy].flat().map((accuracy) => ({ accuracy })),
  ];
  // One value alone sets its own codec's parameter, and the other codecs still run.
  const isList = [shuffle, accuracy].some((values) => [values].flat().length > 1);
  const options = toCompressOptions(isList ? flags : Object.assign({}, flags, ...listed));
  const coders = isList
    ? listed.map((one) => resolveSettings(toCompressOptions({ ...flags, ...one })).coder)
    : undefined;
  for (const level of levels ?? []) toCompressOptions({ ...flags, level });
  return [options, levels ? planLevels(options, levels, coders) : planTrials(options, coders)];
}

async function readStart(input: Input, limit: number): Promise<{ bytes: Uint8Array; partial: boolean }> {
  const parts: Buffer[] = [];
  // Only a byte past the limit shows that something is left out.
  while (input.position <= limit) {
    const part = await input.read();
    if (part.length === 0) break;
    parts.push(Buffer.from(part));
  }
  input.progress.stop();
  return { bytes: Buffer.concat(parts, Math.min(input.position, limit)), partial: input.position > limit };
}

async function runTrials(
  name: string,
  bytes: Uint8Array,
  trials: Trial[],
  options: CompressOptions,
): Promise<TrialResult[]> {
  const results: TrialResult[] = [];
  const progress = new Progress(name, bytes.length);
  try {
    for (const trial of trials) {
      progress.update(Math.round((bytes.length * results.length) / trials.length));
      await nextTurn();
      results.push(runTrial(bytes, trial, options, BUDGET_SECONDS));
    }
  } finally {
    progress.stop();
  }
  return results;
}

export const bench: CommandDefinition = {
  name: "bench",
  summary: "size and speed of each codec on your own files",
  description:
    "Compress and decompress each file in memory with each codec, on one thread, and verify every round trip.",
  options: [
    ...compressionOptions.filter((usual) => listOptions.every(({ long }) => long !== usual.long)),
    ...listOptions,
    limitOption,
    jsonOption,
  ],
  examples: [
    ["ans bench weights.bin", "compare the codecs and models"],
    ["ans bench --model order1 reads.fastq", "every codec, with one model"],
    ["ans bench --levels 2,5,9 app.log", "what each level gives and costs"],
    ["ans bench --accuracy 0,1,2,3 book.txt", "compare four accuracies of rans"],
    ["ans bench -9 --codec tans --json scan", "one codec, for scripts"],
  ],

  run(files, flags: BenchFlags) {
    const [options, trials] = plan(flags);
    const { limit = DEFAULT_LIMIT } = flags;
    if (limit < 1 || limit > MAX_LIMIT) throw new UsageError(`--limit must be from 1 to 1G, not ${limit}`);
    let separator = "";
    return forEachInput(files, { recursive: flags.recursive }, async (input) => {
      const { bytes, partial } = await readStart(input, limit);
      const results = await runTrials(input.name, bytes, trials, options);
      const report = { file: input.name, bytes: bytes.length, partial, results };
      await print(flags.json ? jsonLine(report) : separator + formatBench(report));
      separator = "\n";
    });
  },
};
