// What `-a` is to pack, and under which names.
import { type BigIntStats, lstatSync } from "node:fs";
import { blame } from "../errors.js";
import { fileKey } from "../files/identity.js";
import { inDirectory } from "../files/names.js";
import { listDirectory, rawName } from "../files/raw-names.js";
import { heedSignalsWhenDue } from "../files/waiting.js";
import { BLOCK, normalName, wholeBlocks } from "./member.js";

export interface FoundFile {
  path: string;
  /** Its name in the archive, without a final slash. Empty for the folder into which the archive will be unpacked. */
  name: string;
  status: BigIntStats;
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

/** Whether one of these member names is the same as another, or lies inside it. */
function overlap(names: string[]): boolean {
  const prefixes = names.map((name) => name && `${name}/`).sort();
  return prefixes.some((prefix, index) => index > 0 && prefix.startsWith(prefixes[index - 1]));
}

/** Every file in turn, with each folder before its contents. `onFailure` hears of those that cannot be given. */
export function* findFiles(
  operands: readonly string[],
  onFailure: (path: string, error: unknown) => void,
): Generator<FoundFile> {
  /** The file that has each name. It is kept only if a name can come twice. */
  const owners = overlap(operands.map(memberName))
    ? new Map<string, { key: string; isDirectory: boolean }>()
    : undefined;

  function* visit(path: string, name: string): Generator<FoundFile> {
    try {
      const status = statusAt(path);
      const isDirectory = status.isDirectory();
      const owner = owners?.get(name);
      if (owner?.key === fileKey(status)) return;
      if (owner && !(owner.isDirectory && isDirectory))
        throw new Error(`is left out, because another file is already stored as ${name}`);
      owners?.set(name, { key: fileKey(status), isDirectory });
      if (!owner) yield { path, name, status };
      if (isDirectory)
        for (const child of listDirectory(path))
          yield* visit(inDirectory(path, child), name ? `${name}/${child}` : child);
    } catch (error) {
      onFailure(path, error);
    }
  }

  for (const operand of operands) yield* visit(operand, memberName(operand));
}

/** About how long the tar will be, for the progress bar and for choosing how many threads to start. */
export async function estimateTarBytes(operands: readonly string[]): Promise<number> {
  let bytes = 0;
  for (const { status } of findFiles(operands, () => {})) {
    bytes += BLOCK + (status.isFile() ? wholeBlocks(Number(status.size)) : 0);
    await heedSignalsWhenDue();
  }
  return bytes;
}
