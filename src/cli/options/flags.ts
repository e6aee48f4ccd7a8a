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
  archive?: boolean;
  index?: boolean;
  members?: boolean;
  extract?: boolean;
  convert?: boolean;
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

/** The headings of the help and the manual page, in their order. */
export const HEADINGS = {
  everyday: "Everyday options:",
  archives: "Archives and other formats:",
  decompressing: "Decompressing:",
  large: "Large files and updates:",
  small: "Small inputs:",
  live: "Live logs:",
  hints: "Describing the data (usually found without help):",
  paper: "The paper's entropy coders (for study; see docs/theory.md):",
  other: "Other options:",
} as const;

function group(heading: keyof typeof HEADINGS, ...options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(HEADINGS[heading]));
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

export const operationOptions = group(
  "everyday",
  new Option("-z, --compress", "compress (the default)").conflicts(["decompress", "test", "list"]),
  new Option("-d, --decompress", "decompress"),
  new Option("-t, --test", "check compressed files, and write nothing").conflicts([
    "list",
    "output",
    "outputDir",
  ]),
  new Option("-l, --list", "show the sizes of compressed files").conflicts(["output", "outputDir"]),
);

const NOT_COMPRESSING = ["decompress", "test", "list", "members", "extract"];
const NEEDING_PLAIN_FILES = ["train", "range", "recover", "flushTimeout", "skipCompressed"];
/** Unpacking does not give back all that was packed, such as ACLs, so an archive never stands in for its input. */
const NOT_WITH_ARCHIVES = [...NEEDING_PLAIN_FILES, "rm"];

export const archiveOptions = group(
  "archives",
  new Option(
    "-a, --archive",
    "pack folders and files into one tar with an index: DIR becomes DIR.tar.ans",
  ).conflicts([...NOT_COMPRESSING, ...NOT_WITH_ARCHIVES, "index", "convert"]),
  new Option(
    "-x, --extract",
    "unpack ARCHIVE [MEMBER...] here or under --output-dir; with -c, print the members",
  ).conflicts(["compress", "test", "list", "members", "verify", ...NOT_WITH_ARCHIVES]),
  new Option("--members", "list what is in an archive; -v and --json say more").conflicts([
    "compress",
    "test",
    "list",
    "output",
    "outputDir",
    ...NOT_WITH_ARCHIVES,
  ]),
  // Like other compression options it is ignored beside -d, so that `tar -I "ans --index"` works both ways.
  new Option("--index", "compress a tar that another program made, and add the index").conflicts(
    NOT_WITH_ARCHIVES,
  ),
  new Option(
    "--convert",
    "recompress gzip, zstd, xz or bzip2 files: a.gz becomes a.ans; with -f, repack .ans files in place",
  ).conflicts([...NOT_COMPRESSING, ...NEEDING_PLAIN_FILES]),
);

export const outputOptions = [
  ...group(
    "everyday",
    new Option("-c, --stdout", "write to standard output").conflicts("output"),
    new Option("-o, --output <FILE>", "write to FILE").argParser(parsePath),
    new Option("--output-dir <DIR>", "write under DIR, keeping each input's path")
      .argParser(parsePath)
      .conflicts(["output", "stdout"]),
    new Option(
      "-f, --force",
      "overwrite files; allow compressed data on a terminal; with -dc, copy other formats unchanged",
    ),
    new Option("-k, --keep", "keep the input (the default)").conflicts("rm"),
    new Option("--rm", "remove the input once the output is safely on disk"),
  ),
  ...group(
    "other",
    new Option("--verify", "read the output back and check it; the default with --rm"),
    new Option("--no-verify", "do not read it back, even with --rm"),
  ),
];

/** Scripts pass these to every call of a compressor, so commands that write no file accept them too. */
export const toleratedOptions = [
  "-c, --stdout",
  "-f, --force",
  "-k, --keep",
  "--rm",
  "--verify",
  "--no-verify",
].map((syntax) => new Option(syntax).hideHelp());

export const compressionOptions = [
  ...group(
    "everyday",
    level("-1, --fast", 1, "fastest, but finds no repeats, so poor on text"),
    level("-2", 2, "the fast level for text and logs"),
    ...[3, 4, 5, 6, 7, 8].map((value) => level(`-${value}`, value)),
    level(
      "-9, --best",
      9,
      "slow to compress, and still quick to decompress; -3 to -8 lie between, and the default is -5",
    ),
    new Option("--ultra", "smallest, but very slow in both directions"),
  ),
  ...group(
    "large",
    // Its value is always attached, so that `--long FILE` works: see `attachValues`.
    Object.assign(
      new Option("--long [SIZE]", "find repeats up to SIZE apart; default 512M").argParser(parseSize),
      { flags: "--long[=SIZE]" },
    ),
    new Option(
      "--rsyncable",
      "keep most of the output the same when the input is edited, so that rsync has less to send",
    ),
  ),
  ...group(
    "hints",
    new SuggestingOption(
      "--type <TYPE>",
      `the input is numbers of this type: ${numberTypes.join(", ")} (the digits count bits), or numpy's dtype.name; add be for big-endian`,
      [...numberTypes, ...numberTypes.map(longTypeName)],
    ),
    new Option("--shape <N,N,...>", "the input is an array of this shape, as numpy gives it").argParser(
      parseShape,
    ),
    new Option("--row <N>", "the input is an image or grid, N records wide").argParser(parseWholeNumber),
    new Option(
      "--stride <N>",
      "the input is records of N bytes, 1 to 256; N up to 16 turns off the search for repeats, unless you also give --type, --shape or --row",
    ).argParser(parseWholeNumber),
    new Option("--delta", "code the differences between records, and find no repeats"),
    new Option("--no-delta", "never code such differences; given alone, it also finds no repeats"),
    new Option(
      "--model <NAME>",
      `force one way of modelling the data: ${models.join(", ")}; default auto`,
    ).choices(models),
  ),
  ...group(
    "paper",
    new Option("--codec <NAME>", `the entropy coder: ${codecNames.join(", ")}; default tans`).choices(
      codecNames,
    ),
    new Option(
      "--shuffle <NAME>",
      `how tans spreads symbols over its table (this is not Blosc's byte shuffle): ${shuffles.join(", ")}; default linear`,
    ).choices(shuffles),
    new Option("--accuracy <K>", "the accuracy of rans, 0 to 8; default 3").argParser(parseWholeNumber),
    new Option(
      "--table-log <R>",
      "give each table 2^R slots, R from 5 to 15; by default chosen for each block",
    ).argParser(parseWholeNumber),
    new Option("--block-size <SIZE>", "the most bytes coded with one table, such as 64K").argParser(
      parseSize,
    ),
  ),
  ...group("other", new SetterOption("checksum", "--no-check", "store no checksums")),
];

/** For compressing files, as opposed to measuring them. */
export const compressingOptions = [
  ...group(
    "live",
    new Option(
      "--flush-timeout <MS>",
      "flush: compress and write any input that has waited MS milliseconds; each flush depends on the bytes before it",
    ).argParser(parseWholeNumber),
    new Option(
      "--independent-flushes",
      "compress each flush by itself, so that its size reveals nothing about earlier data, and damage to it does not spread",
    ),
  ),
  ...group("other", new Option("--skip-compressed", "skip files that are gzip, zip, JPEG and the like")),
];

export const referenceOptions = [
  ...group(
    "large",
    new Option(
      "--patch-from <FILE>",
      "store only the changes from this older version; decompressing needs it too",
    ).argParser(parsePath),
  ),
  ...group(
    "small",
    new Option(
      "-D, --dictionary <FILE>",
      "use a dictionary from --train, or any file like the inputs; decompressing needs it too",
    ).argParser(parsePath),
  ),
];

export const trainingOptions = group(
  "small",
  new Option("--train", "make a dictionary from sample files; -o names it").conflicts([
    ...["compress", "decompress", "test", "list"],
    ...["rm", "outputDir", "dictionary", "patchFrom"],
  ]),
  new Option("--lines", "train with each line as a sample"),
  new Option("--max-dictionary <SIZE>", "the largest dictionary to make; default 64K").argParser(parseSize),
);

export const [rangeOption, recoverOption, maxOutputOption, maxWindowOption] = group(
  "decompressing",
  // Removing the input would lose everything outside the range.
  new Option(
    "--range <START:LENGTH>",
    "only these bytes of the original; 1M: goes to the end, and -500: is the last 500",
  )
    .argParser(parseRange)
    .conflicts("rm"),
  new Option("--recover", "go on past damage, with zeros for what is lost").conflicts("range"),
  new Option("--max-output <SIZE>", "fail rather than produce more than SIZE").argParser(parseSize),
  new Option("--max-window <SIZE>", "refuse a file made with a larger --long; default 2G").argParser(
    parseSize,
  ),
);

export const sparseOptions = group(
  "decompressing",
  new Option(
    "--sparse",
    "write runs of zeros as holes that take no disk space; the default, unless writing to stdout",
  ),
  new Option("--no-sparse", "write every zero"),
);

export const [threadsOption] = group(
  "everyday",
  new Option("-T, --threads <N>", "use N threads; the default, 0, is one for each core").argParser(
    parseWholeNumber,
  ),
);

export const [jsonOption, completionOption, serveOption] = group(
  "other",
  new Option("--json", "print reports as JSON, one object on each line"),
  new Option("--completion <SHELL>", `print a completion script for ${shells.join(", ")}`).choices(shells),
  new Option("--serve", "compress for another program, which sends requests on stdin; see docs/serve.md"),
);

/** Every command takes these. */
export const commonOptions = group(
  "everyday",
  new Option("-r, --recursive", "go through folders, following no symlink"),
  verbosityStep("-q, --quiet", "hide progress and warnings; -qq hides errors too", -1),
  verbosityStep("-v, --verbose", "say more", +1),
);
