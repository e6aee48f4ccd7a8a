// Gives the same mutants to the library and to the C decoder, and expects the same bytes or the same error code.

import { AnsError, decompress } from "../../src/index.js";
import { Random } from "../format/random.js";
import { frame, givenFor } from "../format/writer/frames.js";
import { mutate } from "../fuzz/mutations.js";
import { sourceNamed } from "../fuzz/sources.js";
import { type Answer, type Case, decodeInC, MAX_OUTPUT, pack } from "./cases.js";

export const SOURCES = [
  "blocks",
  "filters",
  "copies",
  "messages",
  "dictionaries",
  "matches",
  "numbers",
  "mixing",
  "regions",
  "mask",
  "columns",
];

const FAMILY_SIZE = 200;

/** A random valid frame, and then its mutants. They depend only on the arguments. */
export async function family(
  source: string,
  seed: number,
  number: number,
  size = FAMILY_SIZE,
): Promise<Case[]> {
  const random = new Random(seed, number);
  const plan = (await sourceNamed(source))(random);
  const name = `${source}, seed ${seed}, family ${number}`;
  const mutants = Array.from({ length: size }, () => mutate(random, plan));
  return [
    { name, file: frame(plan.chunks, false, plan.form), given: givenFor(plan.form) },
    ...mutants.map(({ how, file, given }) => ({ name: `${name} (${how})`, file, given })),
  ];
}

function decodeInLibrary({ file, given }: Case): Answer {
  try {
    return { code: "OK", output: decompress(file, { ...given, maxOutputLength: MAX_OUTPUT }) };
  } catch (error) {
    if (error instanceof AnsError) return { code: error.code, output: new Uint8Array() };
    throw error;
  }
}

/** Counts each of the library's outcomes in `tally`, and describes each case on which the two disagree. */
export function disagreements(
  command: string[],
  cases: Case[],
  tally: Record<string, number> = {},
): string[] {
  return decodeInC(command, cases).flatMap((actual, i) => {
    const expected = decodeInLibrary(cases[i]);
    tally[expected.code] = (tally[expected.code] ?? 0) + 1;
    const hasSameBytes = expected.code !== "OK" || Buffer.compare(actual.output, expected.output) === 0;
    if (actual.code === expected.code && hasSameBytes) return [];
    const outcomes = `${actual.code} in C, ${expected.code} in the library`;
    return [`${cases[i].name}: ${outcomes}; the packed case is ${pack(cases[i]).toString("hex")}`];
  });
}
