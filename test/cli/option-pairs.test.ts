// Every two of the command's options, in both directions: once alone, and once among other options that a seed picks.
// Set ANS_PAIRS_SEED for other company.
// The files must have the bytes that the library gives on one thread, and nothing else may appear or disappear.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { expect } from "vitest";
import { compress } from "../../src/index.js";
import { prose } from "../shapes.js";
import { allPairs, type Case, isolatedPairs, pairsIn } from "./all-pairs.js";
import { letters, MIB, type Sandbox, test } from "./sandbox.js";

const SEED = Number(process.env.ANS_PAIRS_SEED ?? 1);

const factors = {
  inputs: ["one file", "several files", "-r", "a pipe", "a file on stdin"],
  chunks: ["several small", "none", "one", "several"],
  output: ["beside", "--output-dir", "-o", "a pipe"],
  afterwards: ["", "--rm", "--verify", "--rm --no-verify"],
  threads: [2, 1, 5],
  level: [5, 1, 2, 7],
  long: [false, true],
  base: ["none", "a file", "a pipe"],
  dictionary: ["none", "a file", "a descriptor"],
  rsyncable: [false, true],
  checksum: [true, false],
} as const;
type Options = Case<typeof factors>;

const readsStdin = ({ inputs }: Options): boolean => inputs === "a pipe" || inputs === "a file on stdin";
const readsMany = ({ inputs }: Options): boolean => inputs === "several files" || inputs === "-r";

function isAllowed(options: Options): boolean {
  if (options.output === "-o") return !readsMany(options);
  return options.output === "a pipe" || !readsStdin(options);
}

const TEXT = Buffer.from(prose(300_000, 1));
const BASE = Buffer.concat([letters(50_000), TEXT.subarray(0, 100_000)]);
const DICTIONARY = TEXT.subarray(200_000, 210_000);

/** A chunk has 1 MiB up to level 3, and 4 MiB above. */
function inputsFor(options: Options): Record<string, Buffer> {
  const several = Buffer.alloc((options.level > 3 ? 4 : 2) * MIB + 300_000, TEXT);
  const main = { none: Buffer.alloc(0), one: TEXT.subarray(60_000, 150_000), several, "several small": TEXT }[
    options.chunks
  ];
  return readsMany(options)
    ? { "in/a": TEXT.subarray(0, 900), "in/b": main, "in/c": Buffer.alloc(0), "in/sub/d": TEXT }
    : { "in/b": main };
}

function libraryOutput(
  bytes: Buffer,
  { chunks, level, long, base, dictionary, rsyncable, checksum }: Options,
): Buffer {
  const references = {
    patchFrom: base === "none" ? undefined : BASE,
    dictionary: dictionary === "none" ? undefined : DICTIONARY,
  };
  return Buffer.from(
    compress(bytes, {
      level,
      long: long ? 8 * MIB : undefined,
      rsyncable,
      checksum,
      blockSize: chunks === "several small" ? 1 << 16 : undefined,
      ...references,
    }),
  );
}

/** Compression options are given in both directions, as `tar -I` gives them. */
function commandLine(options: Options, direction: "-z" | "-d", names: string[]): string {
  const words = [
    options.inputs === "a pipe" && `cat ${names[0]} |`,
    `ans ${direction} -${options.level} -T${options.threads} ${options.afterwards}`,
    options.chunks === "several small" && "--block-size 64K",
    options.long && "--long=8M",
    options.rsyncable && "--rsyncable",
    !options.checksum && "--no-check",
    { none: "", "a file": "--patch-from ../base", "a pipe": "--patch-from /dev/fd/4" }[options.base],
    { none: "", "a file": "-D ../dictionary", "a descriptor": "-D /dev/fd/3 3< ../dictionary" }[
      options.dictionary
    ],
    { "-r": "-r in", "a pipe": "", "a file on stdin": `< ${names[0]}` }[options.inputs as string] ??
      names.join(" "),
    { beside: "", "--output-dir": "--output-dir out", "-o": "-o result", "a pipe": "-c" }[options.output],
  ];
  const command = `{ ${words.filter(Boolean).join(" ")}; echo $? > ../status; }`;
  return `cat ../base | { ${command} ${options.output === "a pipe" ? "| cat > result" : ""}; } 4<&0 < /dev/null`;
}

function hashOf(bytes: Buffer): string {
  return `${bytes.length} bytes, ${createHash("sha256").update(bytes).digest("hex")}`;
}

/** Runs the command in `folder`, where each input should become its result. */
function check(
  box: Sandbox,
  options: Options,
  direction: "-z" | "-d",
  files: { name: string; input: Buffer; result: Buffer }[],
): void {
  const folder = direction === "-z" ? "compressing" : "decompressing";
  const expected: Record<string, string> = {};
  const isPiped = options.output === "a pipe";
  const removes = options.afterwards.startsWith("--rm") && !readsStdin(options);
  for (const { name, input, result } of files) {
    box.write(`${folder}/${name}`, input);
    if (!removes || isPiped) expected[name] = hashOf(input);
    const beside = direction === "-z" ? `${name}.ans` : name.replace(/\.ans$/, "");
    if (options.output === "beside") expected[beside] = hashOf(result);
    else if (options.output === "--output-dir") expected[`out/${beside}`] = hashOf(result);
    else expected.result = hashOf(Buffer.concat(files.map(({ result }) => result)));
  }
  const script = commandLine(
    options,
    direction,
    files.map(({ name }) => name),
  );
  const { stderr } = box.run(`cd ${folder}; ${script}`);
  const found = readdirSync(box.path(folder), { recursive: true, encoding: "utf8" })
    .map((name) => [name, box.path(`${folder}/${name}`)])
    .filter(([, path]) => statSync(path).isFile())
    .map(([name, path]) => [name, hashOf(readFileSync(path))]);
  // A pipe cannot be read back, and cannot stand in for an input. Each file gets a warning of that.
  const isWarned = isPiped && (removes || options.afterwards === "--verify");
  const warning = expect.stringMatching(/^ans: warning: .*: not (removed|verified), because .*stdout/);
  expect(
    {
      messages: stderr.split("\n").slice(0, -1),
      status: box.read("status"),
      files: Object.fromEntries(found),
    },
    script,
  ).toEqual({
    messages: isWarned ? files.map(() => warning) : [],
    status: "0\n",
    files: expected,
  });
}

const crowded = allPairs(factors, isAllowed, SEED);
const isolated = isolatedPairs({ ...factors, chunks: ["several small"] as const })
  .map((options) =>
    readsStdin(options) && options.output === "beside" ? { ...options, output: "-o" as const } : options,
  )
  .filter(isAllowed);
const cases = [...isolated, ...crowded];

test("the seeded cases have every pair of values but the six that cannot go together", () => {
  const counts = Object.values(factors).map((values) => values.length);
  const possible = counts.flatMap((first, index) => counts.slice(index + 1).map((second) => first * second));
  expect(new Set(crowded.flatMap(pairsIn)).size).toBe(possible.reduce((sum, count) => sum + count) - 6);
});

test.for(
  cases.map(
    (options) =>
      [
        Object.entries(options)
          .map((entry) => entry.join(": "))
          .join(", "),
        options,
      ] as const,
  ),
)(`seed ${SEED}, %s`, ([, options], { box }) => {
  box.write("base", BASE);
  box.write("dictionary", DICTIONARY);
  const files = Object.entries(inputsFor(options)).map(([name, input]) => ({
    name,
    input,
    result: libraryOutput(input, options),
  }));
  check(box, options, "-z", files);
  check(
    box,
    options,
    "-d",
    files.map(({ name, input, result }) => ({ name: `${name}.ans`, input: result, result: input })),
  );
});
