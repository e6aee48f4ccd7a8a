import type { BigIntStats } from "node:fs";
import type { Digest } from "../../base/digest/index.js";
import type { Sink } from "../../node/context.js";
import { blame, FileError, UsageError } from "../errors.js";
import { type Flags, verifies } from "../options/flags.js";
import { reportDetail, reportWarning, shows } from "../terminal/messages.js";
import { flushMessages } from "../terminal/standard-error.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { compressedFormat } from "./compressed-formats.js";
import { forEachInput, type Lookahead } from "./each-input.js";
import { removeInput, warnIfChanged } from "./finish-input.js";
import { type Input, refuseTerminalInput } from "./input.js";
import { runLive } from "./live.js";
import { compressedName, originalName, shouldCompress, shouldDecode } from "./names.js";
import { openOutput, outputName } from "./open-output.js";
import { type Output, observing, sinkOf } from "./output.js";
import { OutputDirectory } from "./output-directory.js";
import type { References } from "./references.js";
import { type Verification, verify } from "./verify.js";

export interface Outcome {
  /** The digest of the uncompressed bytes, if the output is to be verified. */
  original: Digest | undefined;
  /** A failure that still leaves an output worth keeping. */
  damage?: FileError;
}

export interface Conversion {
  /** Which side is the compressed one. */
  compressed: "input" | "output";
  references: References;
  lookahead?: Lookahead;
  /** For verifying a compressed output. */
  decoder?: Verification["decoder"];
  /** Reads `input` and gives the result to `sink`, which leads to `target`. */
  code(input: Input, sink: Sink, output: { target: string; isVerified: boolean }): Promise<Outcome>;
}

function chooseTarget(
  input: Input,
  flags: Flags,
  { compressed }: Conversion,
  tree?: OutputDirectory,
): string {
  if (flags.output !== undefined) return flags.output;
  if (tree && input.path === undefined)
    throw new FileError(input.name, "has no name to take in --output-dir");
  if (flags.stdout || input.path === undefined) return "-";
  if (input.status.isCharacterDevice() || input.status.isBlockDevice()) {
    throw new FileError(input.name, "is a device; choose the output with -o or -c");
  }
  const beside =
    compressed === "output" ? compressedName(input.path, flags.force ?? false) : originalName(input.path);
  const target = tree?.place(beside, input.name) ?? beside;
  if (flags.range)
    reportWarning(`${target}: will hold only the range, under the whole file's name; see -c and -o`);
  return target;
}

/** Whether a progress bar could end up drawn over the data, or over a pager that shows it. */
function mayReachScreen({ kind }: Output): boolean {
  return kind === "terminal" || (kind === "pipe" && !shows("detail"));
}

async function convertFile(
  input: Input,
  flags: Flags,
  conversion: Conversion,
  tree?: OutputDirectory,
): Promise<void> {
  const { force = false, rm = false } = flags;
  const compressing = conversion.compressed === "output";
  const sparse = compressing ? false : flags.sparse;
  const livePipe = compressing && flags.flushTimeout !== undefined ? input.pipe : undefined;
  if (!compressing) refuseTerminalInput(input, force);
  const target = chooseTarget(input, flags, conversion, tree);
  const blameOutput = (error: unknown): never => {
    throw blame(outputName(target), error);
  };
  const { references } = conversion;
  const updatesBase =
    !compressing && !flags.range && !flags.recover && (flags.output !== undefined || !flags.recursive);
  const guard = (status: BigIntStats, isReplaced: boolean): void => {
    const role = references.roleOf(status);
    if (role && !(role === "base" && updatesBase && isReplaced))
      throw new FileError(outputName(target), `is the ${role}, and cannot be the output too`);
  };
  const options = { force, durable: rm, sparse, live: livePipe !== undefined, guard };
  const output = await openOutput(target, input, options).catch(blameOutput);
  let written = 0;
  try {
    if (compressing && !force && output.kind === "terminal") {
      throw new FileError(
        output.name,
        "compressed data is not written to a terminal; redirect it, or use -f",
      );
    }
    if (mayReachScreen(output)) input.progress.stop();
    if (flags.verify && !output.isOwn)
      reportWarning(`${input.name}: not verified, because ${output.name} cannot be read back`);
    const isVerified = verifies(flags) && output.isOwn;
    const sink = observing(sinkOf(output), (bytes) => {
      written += bytes.length;
    });
    const work = async (sink: Sink): Promise<void> => {
      const { original, damage } = await conversion.code(input, sink, { target, isVerified });
      const verification = original && { original, decoder: conversion.decoder, inputName: input.name };
      input.progress.stop();
      references.checkUnchanged();
      await output
        .commit(verification && ((descriptor) => verify(descriptor, output.name, verification)))
        .catch(blameOutput);
      tree?.claim(target, input.name);
      if (damage) throw damage;
    };
    await flushMessages();
    await (livePipe ? runLive(livePipe, sink, work) : work(sink));
  } finally {
    await output.release();
  }
  if (shows("detail")) {
    const ratio = compressing ? ` (ratio ${formatRatio(input.position, written)})` : "";
    reportDetail(
      `${input.name}: ${formatSize(input.position)} -> ${formatSize(written)}${ratio}, ${output.name}`,
    );
  }
  const role = references.roleOf(input.status);
  if (rm && role) reportWarning(`${input.name}: not removed, because it is the ${role}`);
  else if (rm) removeInput(input, output);
  else warnIfChanged(input);
}

/** Makes an output from each input: all that compressing and decompressing have in common. */
export function convertFiles(files: string[], flags: Flags, conversion: Conversion): Promise<boolean> {
  if (flags.output !== undefined && (files.length > 1 || flags.recursive)) {
    throw new UsageError("-o takes one input, and no -r; to join several, use -c and redirect the output");
  }
  if (flags.outputDir !== undefined && files.length === 0) {
    throw new UsageError("--output-dir needs files to name its outputs after; for stdin, use -o");
  }
  const tree =
    flags.outputDir === undefined ? undefined : new OutputDirectory(flags.outputDir, flags.rm ?? false);
  const skipsCompressed = flags.skipCompressed && conversion.compressed === "output";
  const reasonToSkip = (path: string, isOperand: boolean): string | undefined => {
    if (!isOperand && tree?.isAt(path)) return "it is the output directory";
    const format = skipsCompressed ? compressedFormat(path) : undefined;
    return format && `it is compressed already (${format})`;
  };
  const wants = conversion.compressed === "input" ? shouldDecode : shouldCompress;
  return forEachInput(
    files,
    { recursive: flags.recursive, wants, reasonToSkip, lookahead: conversion.lookahead },
    (input) => convertFile(input, flags, conversion, tree),
  );
}
