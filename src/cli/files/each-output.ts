// Making an output from each input: all that compressing, decompressing and converting have in common.
import { statSync } from "node:fs";
import { FileError, UsageError } from "../errors.js";
import type { Flags } from "../options/flags.js";
import { reportWarning } from "../terminal/messages.js";
import { compressedFormat } from "./compressed-formats.js";
import { forEachInput, type Selection } from "./each-input.js";
import { hasChanged, removeInput, warnIfChanged } from "./finish-input.js";
import { fileKey, isSameFile, statusOf } from "./identity.js";
import { type Input, refuseTerminalInput } from "./input.js";
import { hasSuffix } from "./names.js";
import { OutputDirectory } from "./output-directory.js";
import type { References } from "./references.js";
import { type Outcome, type OutputPlan, writeOutput } from "./write-output.js";

export interface Operation extends Pick<Selection, "wants" | "lookahead"> {
  /** Which side is compressed. */
  compressed: "input" | "output" | "both";
  references: References;
  /** The name of the output, if it is written beside the input. */
  outputName(path: string): string;
  /** Reads `input`, and gives the result to the plan's sink. */
  write(input: Input, plan: OutputPlan): Promise<Outcome>;
}

class Run {
  readonly tree: OutputDirectory | undefined;
  readonly #flags: Flags;
  readonly #operation: Operation;
  /** Where two inputs can have one output, as `a.gz` and `a.xz` do: the input of each output so far. */
  readonly #inputOf: Map<string, string> | undefined;
  /** The compressed operands that are still to be read, which `-f` must not let an earlier output replace. */
  readonly #unread = new Set<string>();

  constructor(files: string[], flags: Flags, operation: Operation) {
    this.#flags = flags;
    this.#operation = operation;
    this.tree =
      flags.outputDir === undefined ? undefined : new OutputDirectory(flags.outputDir, flags.rm ?? false);
    this.#inputOf = this.tree || operation.compressed === "both" ? new Map() : undefined;
    if (!flags.force || operation.compressed === "output") return;
    for (const status of files.filter(hasSuffix).map((file) => statusOf(file, statSync)))
      if (status) this.#unread.add(fileKey(status));
  }

  async handle(input: Input): Promise<void> {
    const flags = this.#flags;
    const { compressed, references, write } = this.#operation;
    if (compressed !== "output") refuseTerminalInput(input, flags.force);
    this.#unread.delete(fileKey(input.status));
    const target = this.#chooseTarget(input);
    const isInPlace = compressed === "both" && hasSuffix(target) && this.#isNameOf(input, target);
    if (isInPlace && !flags.force)
      throw new FileError(input.name, "would be replaced; use -f to repack it in place");
    const refuseIfChanged = (): void => {
      if (hasChanged(input) || !this.#isNameOf(input, target))
        throw new FileError(input.name, "changed while it was being read, so it is not replaced");
    };
    const { output, damage } = await writeOutput(input, target, flags, {
      isCompressed: compressed !== "input",
      references,
      mayReplaceBase: compressed === "input" && !flags.range && !flags.recover && !flags.recursive,
      beforeReplacingSource: isInPlace ? refuseIfChanged : undefined,
      write: (plan) => write(input, plan),
    });
    const written = this.#inputOf && output.isOwn && statusOf(target);
    if (written) this.#inputOf?.set(fileKey(written), input.name);
    if (damage) throw damage;
    if (isInPlace) return;
    const role = references.roleOf(input.status);
    if (flags.rm && role) reportWarning(`${input.name}: not removed, because it is the ${role}`);
    else if (flags.rm) removeInput(input, output);
    else warnIfChanged(input);
  }

  #isNameOf(input: Input, path: string): boolean {
    return input.seekable && isSameFile(statusOf(path), input.status);
  }

  #chooseTarget(input: Input): string {
    const { output, stdout, range } = this.#flags;
    if (output !== undefined) return output;
    if (this.tree && input.path === undefined)
      throw new FileError(input.name, "has no name to take in --output-dir");
    if (stdout || input.path === undefined) return "-";
    if (input.status.isCharacterDevice() || input.status.isBlockDevice())
      throw new FileError(input.name, "is a device; choose the output with -o or -c");
    const beside = this.#operation.outputName(input.path);
    const target = this.tree?.place(beside) ?? beside;
    const existing = this.#inputOf || this.#unread.size > 0 ? statusOf(target) : undefined;
    if (existing && this.#unread.has(fileKey(existing)))
      throw new FileError(input.name, `its output would replace ${target}, which is an input too`);
    const earlier = existing && this.#inputOf?.get(fileKey(existing));
    if (earlier) throw new FileError(input.name, `would share the output ${target} with ${earlier}`);
    if (range)
      reportWarning(`${target}: will hold only the range, under the whole file's name; see -c and -o`);
    return target;
  }
}

/** Returns whether every input succeeded. */
export function forEachOutput(files: string[], flags: Flags, operation: Operation): Promise<boolean> {
  if (flags.output !== undefined && (files.length > 1 || flags.recursive))
    throw new UsageError("-o takes one input, and no -r; to join several, use -c and redirect the output");
  if (flags.outputDir !== undefined && files.length === 0)
    throw new UsageError("--output-dir needs files to name its outputs after; for stdin, use -o");
  const run = new Run(files, flags, operation);
  const skipsCompressed = flags.skipCompressed && operation.compressed === "output";
  const reasonToSkip = (path: string, isOperand: boolean): string | undefined => {
    if (!isOperand && run.tree?.isAt(path)) return "it is the output directory";
    const format = skipsCompressed ? compressedFormat(path) : undefined;
    return format && `it is compressed already (${format})`;
  };
  const { wants, lookahead } = operation;
  return forEachInput(files, { recursive: flags.recursive, wants, reasonToSkip, lookahead }, (input) =>
    run.handle(input),
  );
}
