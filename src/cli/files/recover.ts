// `--recover`: goes on past damage, and says what is lost.
import { closeSync } from "node:fs";
import type { DecompressOptions } from "../../api/options.js";
import { AnsError } from "../../base/errors.js";
import { MAX_CHUNK } from "../../base/zones.js";
import { FRAME_HEADER_BYTES } from "../../container/foreign.js";
import { MAX_FRAMING } from "../../container/format.js";
import { type Loss, Recovery, type SeekableInput } from "../../container/recovery/index.js";
import type { Sink } from "../../node/context.js";
import { FileError } from "../errors.js";
import { reportError, reportWarning } from "../terminal/messages.js";
import { flushMessages } from "../terminal/standard-error.js";
import { formatSize } from "../terminal/units.js";
import type { Input } from "./input.js";
import { isForeign } from "./pass-through.js";
import { readFully, spool } from "./spool.js";
import { heedSignalsWhenDue } from "./waiting.js";

const ZEROS = new Uint8Array(1 << 20);

/** Headers are often close together, so a read takes in at least this much. */
const LEAST_READ = 1 << 12;

function fileSource(descriptor: number, size: number): SeekableInput {
  const buffer = Buffer.allocUnsafeSlow(MAX_CHUNK + MAX_FRAMING);
  let [start, held] = [0, 0];
  return {
    size,
    read(position, wanted) {
      const available = Math.max(0, size - position);
      const length = Math.min(wanted, available);
      if (position < start || position + length > start + held) {
        [start, held] = [position, Math.min(Math.max(length, LEAST_READ), available)];
        readFully(descriptor, buffer.subarray(0, held), start);
      }
      return buffer.subarray(position - start, position - start + length);
    },
  };
}

function describe({ from, to, start, length, certain, isCopy }: Loss, size: number): string {
  const range = `bytes ${start} to ${start + length - 1} of the original are lost`;
  if (isCopy) return `${range}, being a copy of lost bytes`;
  const place = to > from ? `damaged data at bytes ${from} to ${to - 1}` : `data is missing at byte ${from}`;
  if (certain) return `${place}: ${length > 0 ? range : "nothing of the original is lost"}`;
  const doubt = to === size ? "" : ", so what follows may be out of place";
  return `${place}: ${length > 0 ? `${range}, and ` : ""}an unknown length may be lost at byte ${start + length} of the original${doubt}`;
}

async function recoverFrom(
  source: SeekableInput,
  input: Input,
  options: DecompressOptions,
  sink: Sink,
): Promise<FileError | undefined> {
  const recovery = new Recovery(source, options);
  const limit = options.maxOutputLength ?? Infinity;
  let [restored, lost, losses] = [0, 0, 0];
  const checkLimit = (): void => {
    if (restored + lost > limit)
      throw new AnsError("OUTPUT_LIMIT", `the output would exceed the limit of ${limit} bytes`);
  };
  for (const step of recovery.steps()) {
    if (typeof step === "number") {
      input.progress.update(step);
    } else if (step instanceof Uint8Array) {
      restored += step.length;
      checkLimit();
      await sink(step);
    } else {
      input.progress.stop();
      reportError(`${input.name}: ${describe(step, source.size)}`);
      await flushMessages();
      if (!step.isCopy || losses === 0) losses++;
      lost += step.length;
      checkLimit();
      for (let left = step.length; left > 0; left -= ZEROS.length) {
        await sink(ZEROS.subarray(0, left));
        await heedSignalsWhenDue();
      }
    }
    await heedSignalsWhenDue();
  }
  input.progress.stop();
  if (recovery.unverified)
    reportWarning(`${input.name}: has no checksums, so what was restored is not verified`);
  if (losses === 0) return undefined;
  const zeros = lost > 0 ? `, and zeros stand for ${formatSize(lost)}` : "";
  return new FileError(
    input.name,
    `${formatSize(restored)} recovered around ${losses === 1 ? "1 fault" : `${losses} faults`}${zeros}`,
  );
}

/** Gives `sink` all that can be had of `input`, and reports each loss. If there was any, returns a summary. */
export async function recover(
  input: Input,
  options: DecompressOptions,
  sink: Sink,
): Promise<FileError | undefined> {
  const size = input.knownSize();
  input.skip(size ?? 0);
  // A chunk may be placed by what comes long after it.
  const descriptor = size === undefined ? await spool(input) : input.descriptor;
  try {
    return await recoverFrom(fileSource(descriptor, input.position), input, options, sink);
  } finally {
    if (size === undefined) closeSync(descriptor);
  }
}

async function mayRecover(input: Input, { code }: AnsError): Promise<boolean> {
  if (code === "CORRUPT" || code === "UNSUPPORTED" || code === "TRUNCATED")
    return input.position > FRAME_HEADER_BYTES;
  if (code !== "NOT_ANS" || !input.seekable) return false;
  input.position = 0;
  return !(await isForeign(input));
}

/** Awaits `work` on a compressed input. If that fails on what may be damage, the error names the way out. */
export async function suggestingRecovery<Result>(input: Input, work: Promise<Result>): Promise<Result> {
  try {
    return await work;
  } catch (error) {
    if (!(error instanceof AnsError && (await mayRecover(input, error)))) throw error;
    const doubt = error.code === "UNSUPPORTED" ? "if it is damaged, " : "";
    throw new AnsError(error.code, `${error.message}; ${doubt}ans -d --recover restores what is intact`);
  }
}
