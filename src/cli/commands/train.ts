// `--train`. It is a flag and no command, because `ans train` compresses the file of that name.
import type { BigIntStats } from "node:fs";
import { train } from "../../api/train.js";
import { AnsError } from "../../base/errors.js";
import { formatId } from "../../container/frame-header.js";
import { Dictionary } from "../../history/dictionary.js";
import { MAX_MESSAGE } from "../../history/format.js";
import { blame, FileError, UsageError } from "../errors.js";
import { forEachInput } from "../files/each-input.js";
import { isSameFile } from "../files/identity.js";
import type { Input } from "../files/input.js";
import { openOutput, outputName } from "../files/open-output.js";
import type { Flags } from "../options/flags.js";
import { toTrainOptions } from "../options/library.js";
import { reportDetail, reportWarning } from "../terminal/messages.js";
import { formatSize } from "../terminal/units.js";

/** The trainer looks at far less. */
const MOST_READ = 1 << 28;
const NEWLINE = 10;

function* linesOf(files: Uint8Array[]): Generator<Uint8Array> {
  for (const file of files) {
    for (let start = 0, end = 0; start < file.length; start = end) {
      end = file.indexOf(NEWLINE, start) + 1 || file.length;
      yield file.subarray(start, end);
    }
  }
}

async function readStart(input: Input, most: number): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  while (input.position < most) {
    const bytes = await input.read();
    if (bytes.length === 0) break;
    parts.push(new Uint8Array(bytes));
  }
  return Buffer.concat(parts, Math.min(input.position, most));
}

function trainOn(files: Uint8Array[], flags: Flags): Uint8Array {
  try {
    return train(flags.lines ? linesOf(files) : files, toTrainOptions(flags));
  } catch (error) {
    if (flags.lines || !(error instanceof AnsError && error.code === "INVALID_INPUT")) throw error;
    throw new AnsError(error.code, `${error.message}; each file is one, unless --lines makes each line one`);
  }
}

export async function trainDictionary(operands: string[], flags: Flags): Promise<boolean> {
  const target = flags.stdout ? "-" : flags.output;
  if (target === undefined) throw new UsageError("--train needs -o, to name the dictionary");
  toTrainOptions(flags);
  const files: Uint8Array[] = [];
  const inputs: { name: string; status: BigIntStats; seekable: false }[] = [];
  let room = MOST_READ;
  const succeeded = await forEachInput(operands, { recursive: flags.recursive }, async (input) => {
    inputs.push({ name: input.name, status: input.status, seekable: false });
    const file = await readStart(input, flags.lines ? room : Math.min(room, MAX_MESSAGE));
    files.push(file);
    room -= file.length;
  });
  if (!succeeded) return false;
  if (room === 0) reportWarning(`only the first ${formatSize(MOST_READ)} of the samples are used`);
  const dictionary = trainOn(files, flags);
  const name = outputName(target);
  const guard = (output: BigIntStats): void => {
    if (inputs.some(({ status }) => status.isFile() && isSameFile(status, output)))
      throw new FileError(name, "is one of the samples, and cannot be the output too");
  };
  const force = flags.force ?? false;
  try {
    const output = await openOutput(target, inputs[0], {
      force,
      durable: false,
      sparse: false,
      live: false,
      guard,
    });
    try {
      if (output.kind === "terminal" && !force)
        throw new FileError(name, "a dictionary is not written to a terminal; use -o, or -f");
      await output.write(dictionary);
      await output.commit();
    } finally {
      await output.release();
    }
  } catch (error) {
    throw blame(name, error);
  }
  reportDetail(`${name}: ${formatSize(dictionary.length)}, id ${formatId(new Dictionary(dictionary).id)}`);
  return true;
}
