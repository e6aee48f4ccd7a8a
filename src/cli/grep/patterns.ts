// Grep runs once for each file, so its patterns must be there to be read again and again.
import { closeSync, statSync } from "node:fs";
import { blame } from "../errors.js";
import { createTemporary } from "../files/cleanup.js";
import { Input, inputName } from "../files/input.js";
import { PRIVATE } from "../files/metadata.js";
import { descriptorNamed, temporaryName } from "../files/names.js";
import { rawName } from "../files/raw-names.js";
import { writeFully } from "../files/writer.js";
import { lazy } from "../lazy.js";
import type { GrepOption } from "./arguments.js";

/** Node passes only UTF-8 to another program. */
export function isPassable(word: string): boolean {
  return typeof rawName(word) === "string";
}

function isLasting(path: string): boolean {
  if (path === "-" || descriptorNamed(path) !== undefined || !isPassable(path)) return false;
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** A private file, which is removed as the process ends. */
async function keep(fill: (write: (bytes: Uint8Array) => void) => unknown): Promise<string> {
  const path = temporaryName(lazy.os().tmpdir());
  const descriptor = createTemporary(path, PRIVATE);
  await fill((bytes) => writeFully(descriptor, bytes));
  closeSync(descriptor);
  return path;
}

async function copyOf(operand: string): Promise<string> {
  const input = await Input.open(operand);
  return keep((write) => input.readAll(write)).finally(() => input.close());
}

/** An option to the same effect that can be given to any number of greps. */
export async function repeatable(option: GrepOption): Promise<GrepOption> {
  const { name, value = "" } = option;
  try {
    if (name === "-e" && !isPassable(value))
      return { name: "-f", value: await keep((write) => write(Buffer.from(rawName(`${value}\n`)))) };
    const namesFile = name === "-f" || name === "--exclude-from";
    return namesFile && !isLasting(value) ? { name, value: await copyOf(value) } : option;
  } catch (error) {
    throw blame(name === "-e" ? `cannot keep the pattern in ${lazy.os().tmpdir()}` : inputName(value), error);
  }
}
