import { type BigIntStats, closeSync, constants, fstatSync, openSync, readSync, statSync } from "node:fs";
import { FileError } from "../errors.js";
import { isTerminal } from "../terminal/detect.js";
import { Progress } from "../terminal/progress.js";
import { descriptorNamed } from "./names.js";
import { PipeReader } from "./pipe-reader.js";
import { STDIN } from "./standard-streams.js";
import { nextTurn, openInBackground } from "./waiting.js";

/** Inputs are read one at a time, so they all share this. */
const buffer = Buffer.allocUnsafeSlow(1 << 20);

function isStandardInput(operand: string): boolean {
  return operand === "-" || descriptorNamed(operand) === STDIN;
}

/** What messages call the input that `operand` names. */
export function inputName(operand: string): string {
  return operand === "-" ? "stdin" : operand;
}

async function openPath(path: string, followSymlink: boolean): Promise<number> {
  const flags = constants.O_RDONLY | constants.O_NOCTTY | (followSymlink ? 0 : constants.O_NOFOLLOW);
  return statSync(path).isFile() ? openSync(path, flags) : openInBackground(path, flags);
}

/** A file, pipe or device that is open for reading. Reading it drives its progress bar. */
export class Input {
  readonly name: string;
  /** Absent for standard input and `<(...)`, which have no place in a directory. */
  readonly path: string | undefined;
  readonly descriptor: number;
  /** As it was when opened. */
  readonly status: BigIntStats;
  /** Standard input never is: Node cannot tell where in its file it starts. */
  readonly seekable: boolean;
  readonly progress: Progress;
  /** Bytes read or skipped so far. */
  position = 0;
  /** Absent for a regular file. */
  readonly pipe: PipeReader | undefined;

  static async open(operand: string, followSymlink: boolean): Promise<Input> {
    return new Input(operand, isStandardInput(operand) ? STDIN : await openPath(operand, followSymlink));
  }

  private constructor(operand: string, descriptor: number) {
    this.name = inputName(operand);
    this.path = operand === "-" || descriptorNamed(operand) !== undefined ? undefined : operand;
    this.descriptor = descriptor;
    this.status = fstatSync(descriptor, { bigint: true });
    const isRegular = this.status.isFile();
    this.seekable = isRegular && descriptor !== STDIN;
    this.pipe = isRegular ? undefined : new PipeReader(descriptor, buffer);
    this.progress = new Progress(this.name, isRegular ? Number(this.status.size) : undefined);
    if (isTerminal(descriptor)) this.progress.stop();
  }

  /** The next bytes, valid until the next read; none at the end. Only a regular file heeds `limit`. */
  async read(limit = buffer.length): Promise<Uint8Array> {
    const position = this.seekable ? this.position : null;
    const count = this.pipe
      ? await this.pipe.read()
      : readSync(this.descriptor, buffer, 0, Math.min(limit, buffer.length), position);
    this.position += count;
    if (count > 0) this.progress.update(this.position);
    return buffer.subarray(0, count);
  }

  /** Passes over bytes of a seekable input. */
  skip(count: number): void {
    this.position += count;
  }

  /** Hands the rest of the input to `consume`, piece by piece, and then erases the progress bar. */
  async readAll(consume: (bytes: Uint8Array) => void): Promise<void> {
    for (let bytes = await this.read(); bytes.length > 0; bytes = await this.read()) {
      consume(bytes);
      // Otherwise the bar would never be drawn.
      await nextTurn();
    }
    this.progress.stop();
  }

  close(): void {
    this.progress.stop();
    if (!this.pipe?.close() && this.descriptor !== STDIN) closeSync(this.descriptor);
  }
}

/** Nobody types compressed data: waiting for it would look like a hang. */
export function refuseTerminalInput(input: Input, force: boolean | undefined): void {
  if (!force && isTerminal(input.descriptor)) {
    throw new FileError(input.name, "compressed data is not read from a terminal; name a file, or use -f");
  }
}
