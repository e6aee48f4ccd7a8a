// A name is any bytes, but Node reads it as UTF-8 and loses those that are not. Here each such stray byte becomes
// a lone surrogate, U+DC80 to U+DCFF, which no valid name can hold; so names stay strings until the system call.
import { readdirSync, readFileSync } from "node:fs";

const STRAY_BASE = 0xdc00;
const STRAY = /([\udc80-\udcff])/u;
const LONGEST_CHARACTER = 4;

/** Whether Node may have replaced bytes of `name`. */
function isGarbled(name: string): boolean {
  return name.includes("\ufffd");
}

/** The name in the first `length` bytes of `buffer`. */
export function fromBytes(buffer: Buffer, length = buffer.length): string {
  const text = buffer.toString("utf8", 0, length);
  if (!isGarbled(text)) return text;
  const bytes = buffer.subarray(0, length);
  let name = "";
  for (let at = 0; at < bytes.length; ) {
    const [character] = bytes.toString("utf8", at, at + LONGEST_CHARACTER);
    const encoded = Buffer.from(character);
    const isValid = encoded.equals(bytes.subarray(at, at + encoded.length));
    name += isValid ? character : String.fromCharCode(STRAY_BASE + bytes[at]);
    at += isValid ? encoded.length : 1;
  }
  return name;
}

/** The byte that `character` stands for, if it is a stray one. */
export function strayByte(character: string): number | undefined {
  return STRAY.test(character) ? character.charCodeAt(0) - STRAY_BASE : undefined;
}

/** `name` as a function of node:fs must be given it. */
export function rawName(name: string): string | Buffer {
  // Windows names are UTF-16, in which a lone surrogate means itself.
  if (!STRAY.test(name) || process.platform === "win32") return name;
  return Buffer.concat(
    name.split(STRAY).map((part) => {
      const byte = strayByte(part);
      return byte === undefined ? Buffer.from(part) : Buffer.of(byte);
    }),
  );
}

export function toBytes(name: string): Buffer {
  return Buffer.from(rawName(name));
}

/** The names in a directory, sorted. */
export function listDirectory(path: string): string[] {
  const names = readdirSync(rawName(path));
  if (!names.some(isGarbled)) return names.sort();
  return readdirSync(rawName(path), "buffer")
    .map((bytes) => fromBytes(Buffer.from(bytes)))
    .sort();
}

/** Our arguments, mended from the command line of the process `pid` where the system keeps it. */
export function commandArguments(pid: number): string[] {
  const given = process.argv.slice(2);
  if (!given.some(isGarbled)) return given;
  try {
    const words = readFileSync(`/proc/${pid}/cmdline`, "latin1").split("\0");
    const raw = words.slice(-given.length - 1, -1).map((word) => Buffer.from(word, "latin1"));
    return given.every((argument, index) => argument === raw[index].toString())
      ? raw.map((bytes) => fromBytes(bytes))
      : given;
  } catch {
    return given;
  }
}
