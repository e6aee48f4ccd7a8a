// Telling a frame's end marker from a chunk whose first byte has been changed to 0. Such a chunk reads as an end marker
// whose total is its size. That total looks right if the chunk is as long as all before it, as the second chunk often is.
import { CHUNK_HAS_CHECKSUM, MAX_FRAMING } from "../format.js";
import { checksumFitsAt, type DamagedInput, decode } from "./decoding.js";
import {
  type FoundChunk,
  type FoundEnd,
  followChain,
  headerAt,
  independentKinds,
  parseHeader,
} from "./headers.js";

function isIntactAt(input: DamagedInput, chunk: FoundChunk, offset: number): boolean {
  const decoded = chunk.checked && decode(input, chunk);
  return decoded ? checksumFitsAt(decoded, offset) : false;
}

/** Whether what follows `chunk` shows that it ends at `offset`: by a checksum, or else by the frame's total. */
function isConfirmedToEndAt(input: DamagedInput, chunk: FoundChunk, offset: number): boolean {
  const next = headerAt(input, chunk.end);
  if (chunk.checked && next?.type === "chunk") return isIntactAt(input, next, offset);
  const { end, size, isEndConfirmed } = followChain(input, chunk, Infinity);
  return isEndConfirmed && end?.total === offset - chunk.size + size;
}

/** If `marker` is really a chunk, the position of its end. It is read as a chunk of each kind in turn. */
export function endOfDisguisedChunk(
  input: DamagedInput,
  marker: FoundEnd,
  checked: boolean,
): number | undefined {
  const header = Uint8Array.from(input.read(marker.position, MAX_FRAMING));
  const tried = new Set<number>();
  for (const kind of independentKinds) {
    header[0] = kind | (checked ? CHUNK_HAS_CHECKSUM : 0);
    const chunk = parseHeader(header, marker.position);
    if (chunk?.type !== "chunk") continue;
    if (isIntactAt(input, chunk, marker.total)) return chunk.end;
    // The chunk both starts at the total and has that size.
    if (!tried.has(chunk.end) && isConfirmedToEndAt(input, chunk, 2 * marker.total)) return chunk.end;
    tried.add(chunk.end);
  }
  return undefined;
}
