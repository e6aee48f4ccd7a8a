import { Option } from "commander";
import type { CompressOptions } from "../../api/options.js";
import { longTypeName, numberTypes } from "../../base/number-types.js";
import type { StartOptions } from "../../container/restorer.js";
import { codecNames, shuffles } from "../../entropy/codecs/index.js";
import { models } from "../../methods/settings.js";
import { parsePath, parseRange, parseShape, parseSize, parseWholeNumber, type Range } from "./values.js";

export const shells = ["bash", "zsh", "fish"] as const;
export type Shell = (typeof shells)[number];

/** What the options below parse to. A command sees only those that it lists. */
export interface Flags extends Omit<CompressOptions, keyof StartOptions> {
  compress?: boolean;
  decompress?: boolean;
  test?: boolean;
  list?: boolean;
  serve?: boolean;
  stdout?: boolean;
  output?: string;
  outputDir?: string;
  skipCompressed?: boolean;
  force?: boolean;
  keep?: boolean;
  rm?: boolean;
  verify?: boolean;
  recursive?: boolean;
  threads?: number;
  flushTimeout?: number;
  patchFrom?: string;
  dictionary?: string;
  train?: boolean;
  maxDictionary?: number;
  lines?: boolean;
  maxOutput?: number;
  maxWindow?: number;
  range?: Range;
  recover?: boolean;
  sparse?: boolean;
  json?: boolean;
  completion?: Shell;
  /** One more for each `-v`, one less for each `-q`. */
  verbosity?: number;
}

export function verifies({ verify, rm }: Flags): boolean {
  return verify ?? rm ?? false;
}

/** An option stored under a name of our choosing, so that several can set one value and the last wins. */
class SetterOption extends Option {
  readonly #key: keyof Flags;

  constructor(key: keyof Flags, syntax: string, description?: string) {
    super(syntax, description);
    this.#key = key;
  }

  override attributeName(): string {
    return this.#key;
  }
}

/** An option whose value a shell can complete, though the library has the last word on what is valid. */
export class SuggestingOption extends Option {
  readonly suggestions: readonly string[];

  constructor(syntax: string, description: string, suggestions: readonly string[]) {
    super(syntax, description);
    this.suggestions = suggestions;
  }
}

function group(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

function verbosityStep(syntax: string, description: string, step: number): Option {
  return new SetterOption("verbosity", syntax, description).argParser<number | undefined>(
    (_value, previous) => (previous ?? 0) + step,
  );
}

function level(syntax: string, value: number, description?: string): Option {
  const option = new SetterOption("level", syntax, description).preset(value);
  return option.hideHelp(description === undefined);
}

export const operationOptions = group("Operation:", [
  new Option("-z, --compress", "compress (the default)").conflicts(["decompress", "test", "list"]),
  new Option("-d, --decompress", "decompress"),
  new Option("-t, --test", "verify, and write nothing").conflicts(["list", "output", "outputDir"]),
  new Option("-l, --list", "describe compressed files").conflicts(["output", "outputDir"]),
  new Option("--serve", "answer a program's requests to compress, on stdin and stdout"),
]);

export const outputOptions = group("Output:", [
  new Option("-c, --stdout", "write to standard output").conflicts("output"),
  new Option("-o, --output <FILE>", "write to FILE; takes one input").argParser(parsePath),
  new Option("--output-dir <DIR>", "write under DIR, mirroring the inputs' folders")
    .argParser(parsePath)
    .conflicts(["output", "stdout"]),
  new Option(
    "-f, --force",
    "replace files; allow compressed data on a terminal; with -dc, copy other formats unchanged",
  ),
  new Option("-k, --keep", "keep the input (the default)").conflicts("rm"),
  new Option("--rm", "remove the input once the output is safely on disk"),
  new Option("--verify", "read the output back and check it; the default with --rm"),
  new Option("--no-verify", "do not, even with --rm"),
]);

/** Scripts pass these to every call of a compressor, so commands that write no file accept them too. */
export const toleratedOptions = [
  "-c, --stdout",
  "-f, --force",
  "-k, --keep",
  "--rm",
  "--verify",
  "--no-verify",
].map((syntax) => new Option(syntax).hideHelp());

export const compressionOptions = group("Compression:", [
  level("-1, --fast", 1, "order 0 alone: finds no repeats, so poor on text"),
  level("-2", 2, "the fast level for text and logs"),
  ...[3, 4, 5, 6, 7, 8].map((value) => level(`-${value}`, value)),
  level("-9, --best", 9, "most effort; -3 to -8 lie between, default -5"),
  new Option("--ultra", "smallest, but as slow to decompress as to compress"),
  new Option("--codec <NAME>", `${codecNames.join(", ")}; default tans`).choices(codecNames),
  new Option("--shuffle <NAME>", `for tans: ${shuffles.join(", ")}; default linear`).choices(shuffles),
  new Option("--accuracy <K>", "for rans: 0 to 8; default 3").argParser(parseWholeNumber),
  new Option("--table-log <R>", "tables of 2^R slots, 5 to 15; default per block").argParser(
    parseWholeNumber,
  ),
  new Option("--model <NAME>", `${models.join(", ")}; default auto`).choices(models),
  new SuggestingOption(
    "--type <TYPE>",
    `the numbers are ${numberTypes.join(", ")}, where i8 means 8 bits; or numpy's float64, int16 and so on; add be for big-endian`,
    [...numberTypes, ...numberTypes.map(longTypeName)],
  ),
  new Option(
    "--stride <N>",
    "records are N bytes, 1 to 256; alone, up to 16 means byte planes and turns off matches",
  ).argParser(parseWholeNumber),
  new Option("--row <N>", "an image or grid has N records in a row").argParser(parseWholeNumber),
  new Option("--shape <N,N,...>", "an array's dimensions in records, slowest first").argParser(parseShape),
  new Option("--delta", "code differences between records; turns off matches"),
  new Option("--no-delta", "never code differences; alone, turns off matches"),
  new Option("--block-size <SIZE>", "largest block, such as 64K or 1MiB").argParser(parseSize),
  // Its value is always attached, so that `--long FILE` works: see `attachValues`.
  Object.assign(
    new Option("--long [SIZE]", "find repeats up to SIZE apart; default 512M").argParser(parseSize),
    { flags: "--long[=SIZE]" },
  ),
  new Option("--rsyncable", "keep a local change in the input local in the output"),
  new SetterOption("checksum", "--no-check", "store no checksums"),
]);

/** For compressing files, as opposed to measuring them. */
export const compressingOptions = group("Compression:", [
  new Option("--skip-compressed", "pass over gzip, zip, JPEG and the like"),
  new Option(
    "--flush-timeout <MS>",
    "write out input once it has waited this long; since 1.2.0, each flush depends on the bytes before it",
  ).argParser(parseWholeNumber),
  new Option(
    "--independent-flushes",
    "compress each flush by itself, as 1.1.0 did: sizes then leak no earlier secret, and damage spreads less",
  ),
]);

export const referenceOptions = group("Both ways:", [
  new Option("--patch-from <FILE>", "the older version, of which only the changes are stored").argParser(
    parsePath,
  ),
  new Option("-D, --dictionary <FILE>", "for small inputs: from --train, or any file like them").argParser(
    parsePath,
  ),
]);

export const trainingOptions = group("Dictionaries:", [
  new Option("--train", "make a dictionary at -o, with each file as a sample").conflicts([
    ...["compress", "decompress", "test", "list"],
    ...["rm", "outputDir", "dictionary", "patchFrom"],
  ]),
  new Option("--lines", "with each line as a sample"),
  new Option("--max-dictionary <SIZE>", "its greatest size; default 64K").argParser(parseSize),
]);

export const [maxWindowOption, maxOutputOption, rangeOption, recoverOption] = group("Decompression:", [
  new Option("--max-window <SIZE>", "refuse data that needs a longer history; default 2G").argParser(
    parseSize,
  ),
  new Option("--max-output <SIZE>", "fail rather than produce more than SIZE").argParser(parseSize),
  // Removing the input would lose everything outside the range.
  new Option(
    "--range <START:LENGTH>",
    "only these bytes of the original; 1M: goes to the end, and -500: is the last 500",
  )
    .argParser(parseRange)
    .conflicts("rm"),
  new Option("--recover", "go on past damage, with zeros for what is lost").conflicts("range"),
]);

export const sparseOptions = group("Decompression:", [
  new Option("--sparse", "leave holes for runs of zeros: the default, except in a file on stdout"),
  new Option("--no-sparse", "write every zero"),
]);

export const threadsOption = new Option("-T, --threads <N>", "0, the default, is all cores").argParser(
  parseWholeNumber,
);

export const jsonOption = new Option("--json", "print one JSON object per input, one per line");

export const completionOption = new Option(
  "--completion <SHELL>",
  `print a completion script for ${shells.join(", ")}`,
).choices(shells);

/** Every command takes these. */
export const commonOptions = [
  new Option("-r, --recursive", "go through directories, following no symlink"),
  verbosityStep("-q, --quiet", "no progress or warnings; twice, no errors", -1),
  verbosityStep("-v, --verbose", "say more", +1),
];
