import type { Sink } from "../../node/pump.js";
import { blame, FileError, UsageError } from "../errors.js";
import type { Flags } from "../options/flags.js";
import { reportDetail, shows } from "../terminal/messages.js";
import { formatRatio, formatSize } from "../terminal/units.js";
import { forEachInput, type Lookahead } from "./each-input.js";
import { removeInput, warnIfChanged } from "./finish-input.js";
import { type Input, refuseTerminalInput } from "./input.js";
import { compressedName, originalName, shouldCompress, shouldDecode } from "./names.js";
import { openOutput, outputName } from "./open-output.js";
import type { Output } from "./output.js";

export interface Conversion {
  /** Which side is the compressed one. */
  compressed: "input" | "output";
  lookahead?: Lookahead;
  /**
   * Reads `input` and gives the result to `sink`, which leads to `target`. A `FileError` that is returned, and not
   * thrown, leaves an output worth keeping.
   */
  code(input: Input, sink: Sink, target: string): Promise<unknown>;
}

function chooseTarget(input: Input, flags: Flags, { compressed }: Conversion): string {
  if (flags.output !== undefined) return flags.output;
  if (flags.stdout || input.path === undefined) return "-";
  if (input.status.isCharacterDevice() || input.status.isBlockDevice()) {
    throw new FileError(input.name, "is a device; choose the output with -o or -c");
  }
  return compressed === "output"
    ? compressedName(input.path, flags.force ?? false)
    : originalName(input.path);
}

/** Whether a progress bar could end up drawn over the data, or over a pager that shows it. */
function mayReachScreen({ kind }: Output): boolean {
  return kind === "terminal" || (kind === "pipe" && !shows("detail"));
}

async function convertFile(input: Input, flags: Flags, conversion: Conversion): Promise<void> {
  const { force = false, rm = false } = flags;
  const compressing = conversion.compressed === "output";
  const sparse = !compressing && flags.sparse;
  if (!compressing) refuseTerminalInput(input, force);
  const target = chooseTarget(input, flags, conversion);
  const blameOutput = (error: unknown): never => {
    throw blame(outputName(target), error);
  };
  const output = await openOutput(target, input, { force, durable: rm, sparse }).catch(blameOutput);
  let written = 0;
  try {
    if (compressing && !force && output.kind === "terminal") {
      throw new FileError(
        output.name,
        "compressed data is not written to a terminal; redirect it, or use -f",
      );
    }
    if (mayReachScreen(output)) input.progress.stop();
    const sink: Sink = (bytes) => {
      written += bytes.length;
      return output.write(bytes);
    };
    sink.prompt = output.prompt;
    const outcome = await conversion.code(input, sink, target);
    input.progress.stop();
    await output.commit().catch(blameOutput);
    if (outcome instanceof FileError) throw outcome;
  } finally {
    await output.release();
  }
  if (shows("detail")) {
    const ratio = compressing ? ` (ratio ${formatRatio(input.position, written)})` : "";
    reportDetail(
      `${input.name}: ${formatSize(input.position)} -> ${formatSize(written)}${ratio}, ${output.name}`,
    );
  }
  if (rm) removeInput(input, output);
  else warnIfChanged(input);
}

/** Makes an output from each input: all that compressing and decompressing have in common. */
export function convertFiles(files: string[], flags: Flags, conversion: Conversion): Promise<boolean> {
  if (flags.output !== undefined && (files.length > 1 || flags.recursive)) {
    throw new UsageError("-o takes one input, and no -r; to join several, use -c and redirect the output");
  }
  const wants = conversion.compressed === "input" ? shouldDecode : shouldCompress;
  return forEachInput(
    files,
    { recursive: flags.recursive, wants, lookahead: conversion.lookahead },
    (input) => convertFile(input, flags, conversion),
  );
}
