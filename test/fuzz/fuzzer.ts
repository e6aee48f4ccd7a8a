// Mutants come in families, each made from one random valid frame. A mutant depends only on the seed and its
// own number, so it can be replayed alone.

import { runInNewContext } from "node:vm";
import { AnsError, decompress } from "../../src/index.js";
import { decode } from "../format/decoder/frames.js";
import { type Given, MAGIC } from "../format/decoder/header.js";
import { Fault } from "../format/decoder/rules.js";
import { Random } from "../format/random.js";
import { frame, givenFor, join } from "../format/writer/frames.js";
import { type Mutant, mutate, type Plan } from "./mutations.js";
import { blocks, type Source } from "./sources.js";

const FAMILY_SIZE = 100;
/** The second decoder is slow, so it sees about this many mutants of a longer run. */
const MOST_COMPARED = 20_000;
/** A family takes a fraction of a second. This is only there to name a mutant that never ends. */
const HANG_MILLISECONDS = 60_000;

export interface Report {
  /** How many mutants had each outcome. */
  tally: Record<string, number>;
  /** How many the second decoder saw, and which rules it found broken. */
  compared: number;
  rules: Set<string>;
  /** What the frames held before they were mutated. */
  features: Set<string>;
}

interface Family {
  plan: Plan;
  given: Given;
  parent: Buffer;
  original: Buffer;
}

type Result = Uint8Array | AnsError | Fault;

export interface Run {
  count: number;
  seed: number;
  first?: number;
  /** About how many mutants the second decoder sees. */
  compared?: number;
  source?: Source;
  /** The name of `source`, for the command that replays a failure. */
  method?: string;
  /** Replaced only to test the fuzzer itself. */
  product?: typeof decompress;
}

/** Throws at the first mutant that is mishandled. */
export function fuzz({
  count,
  seed,
  first = 0,
  compared = MOST_COMPARED,
  source = blocks,
  method,
  product = decompress,
}: Run): Report {
  const report: Report = { tally: {}, compared: 0, rules: new Set(), features: new Set() };
  let index = first;
  let mutant: Mutant;

  function runFamily(family: Family, stranger: Family, end: number) {
    for (; index < end; index++) {
      const random = new Random(seed, index, 1);
      do mutant = mutate(random, family.plan);
      while (mutant.file.equals(family.parent));
      const result = decodeTwice(product, mutant, family, stranger);
      const outcome = outcomeOf(result, family.original);
      report.tally[outcome] = (report.tally[outcome] ?? 0) + 1;
      if (random.below(count) < compared) compare(mutant, result, report);
    }
  }

  let number = Math.floor(first / FAMILY_SIZE);
  for (let family = familyOf(source, seed, number); index < first + count; ) {
    const next = familyOf(source, seed, ++number);
    if (!decode(family.parent, report.features, family.given).equals(family.original))
      throw new Error(`wrong bytes from the second decoder, for the valid ${family.parent.toString("hex")}`);
    const run = () => runFamily(family, next, Math.min(number * FAMILY_SIZE, first + count));
    try {
      runInNewContext("run()", { run }, { timeout: HANG_MILLISECONDS });
    } catch (cause) {
      const lines = [
        `mutant ${index} (${mutant.how}): ${cause.message}`,
        `input: ${mutant.file.toString("hex")}`,
        ...Object.entries(mutant.given).flatMap(([name, bytes]) =>
          bytes ? [`${name}: ${Buffer.from(bytes).toString("hex")}`] : [],
        ),
        `replay: npx tsx test/fuzz/run.ts 1 ${seed} ${index}${method ? ` ${method}` : ""}`,
      ];
      throw new Error(lines.join("\n"), { cause });
    }
    family = next;
  }
  return report;
}

function familyOf(source: Source, seed: number, number: number): Family {
  const plan = source(new Random(seed, number));
  const original = join(...plan.chunks.map((chunk) => chunk.original));
  return { plan, given: givenFor(plan.form), parent: frame(plan.chunks, false, plan.form), original };
}

function attempt(decoder: () => Uint8Array, refusal: typeof AnsError | typeof Fault): Result {
  try {
    return decoder();
  } catch (error) {
    if (error instanceof refusal) return error;
    throw error;
  }
}

const summary = (result: Result) => (result instanceof Error ? result.message : `${result.length} bytes`);

function agree(a: Result, b: Result, field: "code" | "message") {
  if (a instanceof Error) return b instanceof Error && a[field] === b[field];
  return !(b instanceof Error) && Buffer.compare(a, b) === 0;
}

/** Once after its parent, which leaves in memory all that the mutant lacks, and once after a stranger. */
function decodeTwice(product: typeof decompress, { file, given }: Mutant, ...earlier: Family[]) {
  const [a, b] = earlier.map(({ parent, original, given: ofParent }) => {
    if (!original.equals(product(parent, ofParent)))
      throw new Error(`wrong bytes from the valid ${parent.toString("hex")}`);
    return attempt(() => product(file, given), AnsError);
  });
  if (!agree(a, b, "message"))
    throw new Error(`it depends on an earlier call: ${summary(a)}, then ${summary(b)}`);
  return a;
}

/** The format lets a decoder call any fault `CORRUPT` in a chunk that seems to hold the start of another frame. */
function blamesCut(file: Buffer, result: Result) {
  const isClaimed =
    result instanceof AnsError &&
    result.code === "CORRUPT" &&
    result.message.includes("another seems to start");
  return isClaimed && file.includes(Uint8Array.of(MAGIC.at(-1), 1), MAGIC.length);
}

function compare({ file, given }: Mutant, result: Result, report: Report) {
  const second = attempt(() => decode(file, new Set(), given), Fault);
  if (!agree(result, second, "code") && !(second instanceof Fault && blamesCut(file, result))) {
    throw new Error(`the second decoder disagrees: ${summary(result)}, against its ${summary(second)}`);
  }
  report.compared++;
  if (second instanceof Fault) report.rules.add(second.rule);
}

function outcomeOf(result: Result, original: Buffer) {
  if (!(result instanceof Error))
    return original.equals(result) ? "decoded, same bytes" : "decoded, other bytes";
  return result.message.includes("payload") ? `${result.code}, by a kernel` : result.code;
}
