// Folders to pack, and a way to compare them that does not use the command.
import { createHash } from "node:crypto";
import { lstatSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { compress, decompress } from "../../../src/index.js";
import { letters, type Sandbox } from "../../cli/sandbox.js";

/** Makes the folder `d`, with every kind of member that can be unpacked, and names that tars find hard. */
export function plantTree(box: Sandbox): void {
  box.write("d/text");
  box.write("d/sub/large", letters(300_000));
  for (const size of [0, 511, 512, 513]) box.write(`d/sub/${size}`, letters(size));
  for (const name of [
    "-c",
    " a b ",
    "new\nline",
    "back\\slash",
    "$(touch x)",
    "é語",
    "x".repeat(97),
    "x".repeat(98),
    "é".repeat(120),
  ])
    box.write(`d/${name}`, name);
  // With its zero, the first of these names ends just after a block.
  for (const length of [106, 105])
    box.write(`d/${`${"p".repeat(100)}/`.repeat(4)}${"q".repeat(length)}`, "deep");
  box.ok(`cd d; mkdir empty private shared; echo secret > private/key; echo latin > "$(printf 'caf\\351')"
    ln text hard; ln sub/large "${"h".repeat(150)}"; ln -s text link; ln -s /nowhere dangling; ln -s "${"t".repeat(200)}" far
    ln -s "$(printf 'caf\\351')" "$(printf 'to\\351')"
    chmod 600 private/key; chmod 500 private; chmod 1777 shared; chmod 751 text; chmod 444 sub/512
    find . -exec touch -h -d '2020-02-03 04:05:06' {} +; touch -d '1999-12-31' sub/large empty`);
}

/** A line for each entry under `folder`: its mode, time in seconds, content and, for a hard link, its first name. */
export function describeTree(box: Sandbox, folder: string): string[] {
  const firstNames = new Map<number, string>();
  const describe = (name: string): string[] => {
    const path = Buffer.concat([Buffer.from(box.path(folder)), Buffer.from(name, "latin1")]);
    const status = lstatSync(path);
    const line = `${name} ${status.mode.toString(8)} ${Math.floor(status.mtimeMs / 1000)}`;
    if (status.isDirectory())
      return [
        line,
        ...readdirSync(path, "latin1")
          .sort()
          .flatMap((child) => describe(`${name}/${child}`)),
      ];
    if (status.isSymbolicLink()) return [`${line} -> ${readlinkSync(path, "latin1")}`];
    if (!firstNames.has(status.ino)) firstNames.set(status.ino, name);
    return [
      `${line} ${createHash("sha1").update(readFileSync(path)).digest("hex")} ${firstNames.get(status.ino)}`,
    ];
  };
  return describe("");
}

/** An archive's two parts, decompressed. */
export function splitArchive(box: Sandbox, name: string): { tar: Buffer; index: Buffer } {
  const original = Buffer.from(decompress(readFileSync(box.path(name))));
  const offset = Number(original.readBigUInt64LE(original.length - 16));
  return { tar: original.subarray(0, offset), index: original.subarray(offset) };
}

export function writeFrames(box: Sandbox, name: string, ...originals: Buffer[]): void {
  box.write(name, Buffer.concat(originals.map((original) => compress(original))));
}

/** Flips a bit in each chunk that `isChosen`, given where the chunk's bytes lie in the original. */
export function damageChunks(
  box: Sandbox,
  name: string,
  isChosen: (chunk: { frame: number; offset: number; bytes: number }) => boolean,
): number {
  const bytes = readFileSync(box.path(name));
  const { chunkList } = JSON.parse(box.ok(`ans -lvv --json ${name}`));
  const frameStarts = [0, bytes.lastIndexOf("\x89ANS", undefined, "latin1")];
  const hasWindow = bytes[5] & 2;
  let [frame, position, count] = [-1, 0, 0];
  for (const chunk of chunkList) {
    // A frame's header has 6 bytes, and under 8 more with a window. The middle of a chunk is in its body either way.
    if (chunk.frame !== frame) position = frameStarts[++frame] + (hasWindow && frame === 0 ? 10 : 6);
    if (isChosen(chunk)) {
      bytes[position + (chunk.compressedBytes >> 1)] ^= 1;
      count++;
    }
    position += chunk.compressedBytes;
  }
  box.write(name, bytes);
  return count;
}
