// Making one output safely: opening it, guarding what must not be overwritten, verifying it, and giving it its name.
import type { BigIntStats } from "node:fs";
import type { Sink } from "../../node/context.js";
import { blame, FileError } from "../errors.js";
import { type Flags, verifies } from "../options/flags.js";
import { reportDetail, reportWarning, shows } from "../terminal/messages.js";
import type { Progress } from "../terminal/progress.js";
import { flushMessages } from "../terminal/standard-error.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { runLive } from "./live.js";
import { type Origin, openOutput, outputName } from "./open-output.js";
import { type Output, observing, sinkOf } from "./output.js";
import type { PipeReader } from "./pipe-reader.js";
import type { References } from "./references.js";
import { type Verification, verify } from "./verify.js";

/** What an output is made from. */
export interface Source extends Origin {
  progress: Progress;
  /** The bytes read so far. */
  readonly position: number;
  pipe?: PipeReader;
}

export interface OutputPlan {
  sink: Sink;
  /** Where the sink leads: a path, or "-". */
  target: string;
  /** Whether the output will be read back, and so needs a `Verification`. */
  isVerified: boolean;
  /** The file that is being filled, if the output is a new file. */
  temporaryFile(): BigIntStats | undefined;
}

export interface Outcome {
  verification?: Verification;
  /** A failure that still leaves an output worth keeping. */
  damage?: FileError;
}

export interface OutputJob {
  isCompressed: boolean;
  references: References;
  /** Whether the output may take the place of the base, as the result of a patch may. */
  mayReplaceBase?: boolean;
  /** Set if the output is to take the place of its source. It is called last, and may still refuse. */
  beforeReplacingSource?(): void;
  /** Sees the target, if that exists, and may refuse it. */
  guard?(status: BigIntStats): void;
  write(plan: OutputPlan): Promise<Outcome>;
}

/** Whether a progress bar could end up drawn over the data, or over a pager that shows it. */
function mayReachScreen({ kind }: Output): boolean {
  return kind === "terminal" || (kind === "pipe" && !shows("detail"));
}

/** Resolves once the output is complete. */
export async function writeOutput(
  source: Source,
  target: string,
  flags: Flags,
  job: OutputJob,
): Promise<{ output: Output; damage?: FileError }> {
  const { force = false } = flags;
  const { isCompressed, references, beforeReplacingSource } = job;
  const replacesSource = beforeReplacingSource !== undefined;
  const livePipe = isCompressed && flags.flushTimeout !== undefined ? source.pipe : undefined;
  const blameOutput = (error: unknown): never => {
    throw blame(outputName(target), error);
  };
  const output = await openOutput(target, source, {
    replacesInput: replacesSource,
    force,
    durable: replacesSource || flags.rm === true,
    sparse: isCompressed ? false : flags.sparse,
    live: livePipe !== undefined,
    guard(status, isReplaced) {
      const role = references.roleOf(status);
      if (role && !(role === "base" && job.mayReplaceBase && isReplaced))
        throw new FileError(outputName(target), `is the ${role}, and cannot be the output too`);
      job.guard?.(status);
    },
  }).catch(blameOutput);
  let written = 0;
  let damage: FileError | undefined;
  try {
    if (isCompressed && !force && output.kind === "terminal")
      throw new FileError(
        output.name,
        "compressed data is not written to a terminal; redirect it, or use -f",
      );
    if (mayReachScreen(output)) source.progress.stop();
    if (flags.verify && !output.isOwn)
      reportWarning(`${source.name}: not verified, because ${output.name} cannot be read back`);
    const isVerified = output.isOwn && verifies({ verify: flags.verify, rm: flags.rm || replacesSource });
    const work = async (sink: Sink): Promise<void> => {
      const outcome = await job.write({
        sink,
        target,
        isVerified,
        temporaryFile: () => output.temporaryFile?.(),
      });
      damage = outcome.damage;
      source.progress.stop();
      references.checkUnchanged();
      const check = async (descriptor: number): Promise<void> => {
        if (outcome.verification) await verify(descriptor, output.name, source.name, outcome.verification);
        beforeReplacingSource?.();
      };
      await output.commit(check).catch(blameOutput);
    };
    const sink = observing(sinkOf(output), (bytes) => {
      written += bytes.length;
    });
    await flushMessages();
    await (livePipe ? runLive(livePipe, sink, work) : work(sink));
  } finally {
    await output.release();
  }
  if (!damage && shows("detail")) {
    const ratio = isCompressed ? ` (ratio ${formatRatio(source.position, written)})` : "";
    reportDetail(
      `${source.name}: ${formatSize(source.position)} -> ${formatSize(written)}${ratio}, ${output.name}`,
    );
  }
  return { output, damage };
}
