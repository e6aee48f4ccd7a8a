// What follows a tar's last member: zeros, and then nothing, an index, or other data.
import type { Sink } from "../../node/context.js";
import { heedSignalsWhenDue } from "../files/waiting.js";
import type { ByteStream } from "./byte-stream.js";
import { type Index, MAX_INDEX_BYTES, parseIndex, startsIndex } from "./index-format.js";
import { BLOCK } from "./member.js";
import { isZero } from "./tar-reader.js";

/** Reads to the end of the stream, and says what came after the zeros. `sink` is given every byte but those of an index. */
export async function readAfterTar(
  stream: ByteStream,
  sink?: Sink,
): Promise<Index | "newer version" | "other data" | undefined> {
  let block = await stream.read(BLOCK);
  for (; block.length > 0 && isZero(block); block = await stream.read(BLOCK)) {
    await sink?.(block);
    await heedSignalsWhenDue();
  }
  if (block.length === 0) return undefined;
  const offset = stream.position - block.length;
  const start = startsIndex(block) ? Buffer.concat([block, await stream.read(MAX_INDEX_BYTES)]) : block;
  const index = start.length <= MAX_INDEX_BYTES && parseIndex(start, offset);
  if (index) return index;
  for (let bytes: Uint8Array = start; bytes.length > 0; bytes = await stream.take(Infinity))
    await sink?.(bytes);
  return "other data";
}
