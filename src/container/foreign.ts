import { AnsError, corrupt } from "../base/errors.js";
import { KNOWN_FLAGS, MAGIC, VERSION } from "./format.js";

/** The magic number, the version and the flags. */
export const FRAME_HEADER_BYTES = MAGIC.length + 2;

const signatures: { start: number[]; format: string; tool: string }[] = [
  { start: [0x1f, 0x8b], format: "a gzip", tool: "gzip -d" },
  { start: [0x28, 0xb5, 0x2f, 0xfd], format: "a zstd", tool: "zstd -d" },
  { start: [0xfd, 0x37, 0x7a, 0x58], format: "an xz", tool: "xz -d" },
  { start: [0x42, 0x5a, 0x68], format: "a bzip2", tool: "bzip2 -d" },
  { start: [0x04, 0x22, 0x4d, 0x18], format: "an lz4", tool: "lz4 -d" },
  { start: [0x50, 0x4b, 0x03, 0x04], format: "a zip", tool: "unzip" },
];

/** The error for input that starts with these bytes instead of the magic number. */
export function notAns(first: number[]): AnsError {
  const known = signatures.find(({ start }) => start.every((byte, i) => first[i] === byte));
  const hint = known ? `: it is ${known.format} file; try ${known.tool}` : "";
  return new AnsError("NOT_ANS", `not in ans format${hint}`);
}

/**
 * Whether input that starts with these bytes is ours, perhaps cut short or with a damaged magic number. If there
 * is other reason to `expect` so, less will do.
 */
export function resemblesFrame(first: Uint8Array, expect: boolean): boolean {
  if (first.length === 0) return expect;
  const wrong = MAGIC.filter((byte, i) => i < first.length && first[i] !== byte).length;
  const restFits = first[MAGIC.length] === VERSION && first[MAGIC.length + 1] <= KNOWN_FLAGS;
  return wrong === 0 || (restFits && (wrong === 1 || expect));
}

/** What a writer leaves that is killed, and started again with `>>`. */
export function cutFrame(): AnsError {
  return corrupt("a frame is cut short, and another seems to start in its place");
}

/** Whether a frame starts in what should be a chunk's body, or so shortly before that it runs into it. */
export function hidesFrame(body: Uint8Array): boolean {
  const start = [...MAGIC, VERSION];
  const startsAt = (at: number): boolean => start.every((byte, i) => at + i < 0 || body[at + i] === byte);
  for (let at = 1 - MAGIC.length; at < body.length; at++) if (startsAt(at)) return true;
  return false;
}
