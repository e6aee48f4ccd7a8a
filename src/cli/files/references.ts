// The files that `--patch-from` and `-D` name. What is made from them is of no use without them, so they are kept safe.
import { type BigIntStats, fstatSync, statSync } from "node:fs";
import type { StartOptions } from "../../container/restorer.js";
import { Base } from "../../copies/base.js";
import { Dictionary } from "../../history/dictionary.js";
import { blame, FileError, UsageError } from "../errors.js";
import type { Flags } from "../options/flags.js";
import { hasChanged } from "./finish-input.js";
import { isSameFile, statusOf } from "./identity.js";
import { Input, inputName, isStandardInput } from "./input.js";
import { readFully, spool } from "./spool.js";
import { STDIN } from "./standard-streams.js";

/** Copies are often short and close together, so the base is read through a cache of this many pages. */
const PAGE = 1 << 14;
const PAGES = 256;
const MAX_DICTIONARY_FILE = 1 << 30;

function fileBase(name: string, descriptor: number, length: number): Base {
  const cache = new Uint8Array(PAGE * PAGES);
  const cached = new Float64Array(PAGES).fill(-1);
  return new Base(length, (position, target) => {
    const page = Math.floor(position / PAGE);
    const [slot, start] = [page % PAGES, position % PAGE];
    try {
      if (start + target.length > PAGE) return readFully(descriptor, target, position);
      const bytes = cache.subarray(slot * PAGE, slot * PAGE + Math.min(PAGE, length - page * PAGE));
      if (cached[slot] !== page) readFully(descriptor, bytes, page * PAGE);
      cached[slot] = page;
      target.set(bytes.subarray(start, start + target.length));
    } catch (error) {
      throw blame(name, error);
    }
  });
}

function statusOfOperand(operand: string): BigIntStats | undefined {
  return isStandardInput(operand) ? fstatSync(STDIN, { bigint: true }) : statusOf(operand, statSync);
}

/** Stdin and pipes can be read only once. Whatever read one second would find it empty, and that would pass for data. */
function refuseSecondReader(path: string, role: string, others: readonly string[], otherRole: string): void {
  const status = statusOfOperand(path);
  const isPipe = status?.isFIFO() || status?.isSocket();
  const other = others.find((other) =>
    isPipe ? isSameFile(status, statusOfOperand(other)) : isStandardInput(path) && isStandardInput(other),
  );
  if (other !== undefined)
    throw new UsageError(
      `${inputName(other)} can be read only once, so it cannot be both the ${role} and the ${otherRole}`,
    );
}

export class References {
  /** For the library. */
  readonly options: StartOptions = {};
  readonly #files: { role: "base" | "dictionary"; input: Input }[] = [];

  /** `operands` name the inputs. */
  static async open({ patchFrom, dictionary }: Flags, operands: readonly string[]): Promise<References> {
    const references = new References();
    const { options } = references;
    if (patchFrom === "-" || dictionary === "-")
      throw new UsageError("--patch-from and -D take a file; stdin is for the input");
    const inputs = operands.length > 0 ? operands : ["-"];
    if (patchFrom !== undefined) refuseSecondReader(patchFrom, "base", inputs, "input");
    if (dictionary !== undefined) {
      refuseSecondReader(dictionary, "dictionary", inputs, "input");
      if (patchFrom !== undefined) refuseSecondReader(dictionary, "dictionary", [patchFrom], "base");
    }
    if (patchFrom !== undefined)
      options.patchFrom = await references.#load("base", patchFrom, (file) => file);
    if (dictionary !== undefined)
      options.dictionary = await references.#load("dictionary", dictionary, toDictionary);
    return references;
  }

  /** "base" or "dictionary", if the file with this status is one of them, by whatever name it was given. */
  roleOf(status: BigIntStats): string | undefined {
    return status.isFile()
      ? this.#files.find(({ input }) => isSameFile(input.status, status))?.role
      : undefined;
  }

  checkUnchanged(): void {
    const changed = this.#files.find(({ input }) => hasChanged(input));
    if (changed)
      throw new FileError(changed.input.name, `changed while it was in use as the ${changed.role}`);
  }

  async #load<Result>(
    role: "base" | "dictionary",
    path: string,
    prepare: (file: Base) => Result,
  ): Promise<Result> {
    try {
      const input = await Input.open(path);
      if (input.status.isDirectory()) throw new FileError(path, `is a directory, and cannot be the ${role}`);
      const most = role === "dictionary" ? MAX_DICTIONARY_FILE : Infinity;
      const descriptor = input.knownSize() === undefined ? await spool(input, most) : input.descriptor;
      input.progress.stop();
      this.#files.push({ role, input });
      return prepare(fileBase(path, descriptor, fstatSync(descriptor).size));
    } catch (error) {
      throw blame(path, error);
    }
  }
}

function toDictionary(file: Base): Dictionary {
  if (file.length > MAX_DICTIONARY_FILE)
    throw new Error("is over 1 GiB, too large for a dictionary; try --patch-from");
  const bytes = new Uint8Array(file.length);
  file.read(0, bytes);
  return new Dictionary(bytes);
}
