// A chunk whose first byte has become 0 reads as an end marker, and as a fitting one if it is as long as all before it.
import { CHUNK_HAS_CHECKSUM, MAX_FRAMING } from "../format.js";
import { type ChunkMark, type EndMark, followRun, kinds, markAt, parseMark } from "./marks.js";
import { belongsAt, decode, type Evidence } from "./trial.js";

function isProvedAt(source: Evidence, chunk: ChunkMark, offset: number): boolean {
  const decoded = chunk.checked && decode(source, chunk);
  return decoded ? belongsAt(decoded, offset) : false;
}

/** Whether what follows `chunk` shows that it ends at `offset`: by a checksum, or else by the frame's total. */
function isBorneOut(source: Evidence, chunk: ChunkMark, offset: number): boolean {
  const next = markAt(source, chunk.end);
  if (chunk.checked && next?.type === "chunk") return isProvedAt(source, next, offset);
  const { end, size, closed } = followRun(source, chunk, Infinity);
  return closed && end?.total === offset - chunk.size + size;
}

/** Where the chunk ends that `mark` really is, if it is one. */
export function endOfRuinedChunk(source: Evidence, mark: EndMark, checked: boolean): number | undefined {
  const header = Uint8Array.from(source.read(mark.position, MAX_FRAMING));
  const tried = new Set<number>();
  for (const kind of kinds) {
    header[0] = kind | (checked ? CHUNK_HAS_CHECKSUM : 0);
    const chunk = parseMark(header, mark.position);
    if (chunk?.type !== "chunk") continue;
    if (isProvedAt(source, chunk, mark.total)) return chunk.end;
    if (!tried.has(chunk.end) && isBorneOut(source, chunk, 2 * mark.total)) return chunk.end;
    tried.add(chunk.end);
  }
  return undefined;
}
