import { type BigIntStats, closeSync, constants, fstatSync, openSync, readSync, statSync } from "node:fs";
import type { Sink } from "../../node/context.js";
import { FileError, uninterrupted } from "../errors.js";
import { isTerminal } from "../terminal/detect.js";
import { Progress } from "../terminal/progress.js";
import { descriptorNamed } from "./names.js";
import { PipeReader } from "./pipe-reader.js";
import { rawName } from "./raw-names.js";
import { STDIN } from "./standard-streams.js";
import { heedSignalsWhenDue, openInBackground } from "./waiting.js";

const USUAL_READ = 1 << 20;
const LEAST_BUFFER = 1 << 16;
/** A pipe seldom holds more than a quarter of this. */
const PIPE_READ = 1 << 18;
/** A read from a packet socket drops what does not fit. No system sends packets as large as this. */
const SOCKET_READ = 1 << 23;

let shared = Buffer.alloc(0);

/** Inputs are read one at a time, so they share a buffer. A large one would cost a short run a garbage collection. */
function sharedBuffer(length: number): Buffer {
  if (shared.length < length) shared = Buffer.allocUnsafeSlow(2 ** Math.ceil(Math.log2(length)));
  return shared;
}

export function isStandardInput(operand: string): boolean {
  return operand === "-" || descriptorNamed(operand) === STDIN;
}

/** What messages call the input that `operand` names. */
export function inputName(operand: string): string {
  return operand === "-" ? "stdin" : operand;
}

const READING = constants.O_RDONLY | constants.O_NOCTTY;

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
  /** What `peek` has taken from an input that cannot be read twice. */
  #peeked: Uint8Array | undefined;

  /** `entry` is what `-r` found at the path, which must not have become a symlink since. */
  static async open(operand: string, entry?: { isFile(): boolean }): Promise<Input> {
    if (!entry && isStandardInput(operand)) return new Input(operand, STDIN);
    const path = rawName(operand);
    const flags = entry ? READING | constants.O_NOFOLLOW : READING;
    const isRegular = (entry ?? statSync(path)).isFile();
    return new Input(
      operand,
      isRegular ? uninterrupted(() => openSync(path, flags)) : await openInBackground(path, flags),
    );
  }

  private constructor(operand: string, descriptor: number) {
    this.name = inputName(operand);
    this.path = operand === "-" || descriptorNamed(operand) !== undefined ? undefined : operand;
    this.descriptor = descriptor;
    this.status = fstatSync(descriptor, { bigint: true });
    const isRegular = this.status.isFile();
    this.seekable = isRegular && descriptor !== STDIN;
    const room = this.status.isSocket() ? SOCKET_READ : PIPE_READ;
    this.pipe = isRegular ? undefined : new PipeReader(descriptor, this.status, sharedBuffer(room));
    this.progress = new Progress(this.name, isRegular ? Number(this.status.size) : undefined);
    if (isTerminal(descriptor, this.status)) this.progress.stop();
  }

  /** The next bytes, valid until the next read; none at the end. Only a regular file heeds `limit`. */
  async read(limit = USUAL_READ): Promise<Uint8Array> {
    const bytes = this.#peeked ?? (this.pipe ? await this.pipe.read() : this.#readFile(limit));
    this.#peeked = undefined;
    this.position += bytes.length;
    if (bytes.length > 0) this.progress.update(this.position);
    return bytes;
  }

  /** The first `count` bytes, or all if there are fewer. They are still to be read. */
  async peek(count: number): Promise<Uint8Array> {
    let start = Buffer.alloc(0);
    while (start.length < count) {
      const more = await this.read(count);
      if (more.length === 0) break;
      start = Buffer.concat([start, more]);
    }
    this.position = 0;
    if (!this.seekable) this.#peeked = start;
    return start.subarray(0, count);
  }

  #readFile(limit: number): Uint8Array {
    const length = Math.min(limit, Math.max(Number(this.status.size), LEAST_BUFFER));
    const buffer = sharedBuffer(length);
    const position = this.seekable ? this.position : null;
    return buffer.subarray(
      0,
      uninterrupted(() => readSync(this.descriptor, buffer, 0, length, position)),
    );
  }

  /** The size of a seekable input, unless the system misstates it, as it does for the files in /proc and /sys. */
  knownSize(): number | undefined {
    if (!this.seekable) return undefined;
    const size = Number(this.status.size);
    const lastByte = Math.max(size - 1, 0);
    const count = uninterrupted(() => readSync(this.descriptor, Buffer.alloc(2), 0, 2, lastByte));
    return lastByte + count === size ? size : undefined;
  }

  /** Passes over bytes of a seekable input. */
  skip(count: number): void {
    this.position += count;
  }

  /** Hands the rest of the input to `consume`, piece by piece until it is past `most`, and then erases the progress bar. */
  async readAll(consume: (bytes: Uint8Array) => void, most = Infinity): Promise<void> {
    for (let bytes = await this.read(); bytes.length > 0; bytes = await this.read()) {
      consume(bytes);
      if (this.position > most) break;
      // Otherwise the bar would never be drawn.
      await heedSignalsWhenDue();
    }
    this.progress.stop();
  }

  /** Gives `sink` the rest of the input, as fast as it takes it. */
  async readTo(sink: Sink): Promise<void> {
    for (let bytes = await this.read(); bytes.length > 0; bytes = await this.read()) {
      await sink(bytes);
      await heedSignalsWhenDue();
    }
  }

  close(): void {
    this.progress.stop();
    if (!this.pipe?.close() && this.descriptor !== STDIN) closeSync(this.descriptor);
  }
}

/** Nobody types compressed data: waiting for it would look like a hang. */
export function refuseTerminalInput(input: Input, force: boolean | undefined): void {
  if (!force && isTerminal(input.descriptor, input.status)) {
    throw new FileError(input.name, "compressed data is not read from a terminal; name a file, or use -f");
  }
}
