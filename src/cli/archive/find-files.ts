// What `-a` is to pack, and under which names. All is found first, so that the archive being written is never met.
import { type BigIntStats, lstatSync } from "node:fs";
import { blame } from "../errors.js";
import { fileKey } from "../files/identity.js";
import { inDirectory } from "../files/names.js";
import { listDirectory, rawName } from "../files/raw-names.js";
import { heedSignalsWhenDue } from "../files/waiting.js";
import { BLOCK, normalName, wholeBlocks } from "./member.js";
import type { Reporter } from "./reporter.js";

export interface FoundFile {
  path: string;
  /** Its name in the archive, without a final slash. Empty for the folder into which the archive will be unpacked. */
  name: string;
}

export interface FoundFiles {
  files: FoundFile[];
  /** About how long their tar will be. */
  tarBytes: number;
}

export function statusAt(path: string): BigIntStats {
  try {
    return lstatSync(rawName(path), { bigint: true });
  } catch (error) {
    throw blame(path, error);
  }
}

/** As in tar, the root and all up to the last `..` are left out, so that unpacking stays in its folder. */
function memberName(operand: string): string {
  const parts = normalName(operand).split("/");
  return parts.slice(parts.lastIndexOf("..") + 1).join("/");
}

export async function findFiles(operands: readonly string[], reporter: Reporter): Promise<FoundFiles> {
  const found: FoundFiles = { files: [], tarBytes: 0 };
  /** The file that has each name. Only with several operands can a name come twice. */
  const owners = new Map<string, { key: string; isDirectory: boolean }>();

  async function visit(path: string, name: string): Promise<void> {
    const status = statusAt(path);
    const isDirectory = status.isDirectory();
    const owner = owners.get(name);
    if (owner?.key === fileKey(status)) return;
    if (owner && !(owner.isDirectory && isDirectory))
      throw new Error(`is left out, because another file is already stored as ${name}`);
    if (operands.length > 1) owners.set(name, { key: fileKey(status), isDirectory });
    if (!owner) found.files.push({ path, name });
    found.tarBytes += BLOCK + (status.isFile() ? wholeBlocks(Number(status.size)) : 0);
    await heedSignalsWhenDue();
    if (isDirectory)
      for (const child of listDirectory(path))
        await attempt(inDirectory(path, child), name ? `${name}/${child}` : child);
  }

  function attempt(path: string, name: string): Promise<void> {
    return visit(path, name).catch((error: unknown) => reporter.fail(path, error));
  }

  for (const operand of operands) await attempt(operand, memberName(operand));
  return found;
}
