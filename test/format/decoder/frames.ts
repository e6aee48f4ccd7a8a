// A second decoder, written from docs/format.md and docs/format/ alone. It shares no code with src/, and is
// slow so that it can be plain. This file is the sections "Frames" and "Chunks".

import { checksum } from "./checksum.js";
import { applyDelta } from "./copies.js";
import { type Given, type Header, MAGIC, type Prepared, prepare, readHeader, uncut } from "./header.js";
import { History, MOST_MESSAGE } from "./history/messages.js";
import { CHUNK_KINDS, readBody } from "./methods.js";
import { Reader } from "./reader.js";
import { check } from "./rules.js";

/** A short message's body has its kind less this many bytes. */
export const SHORT_KIND = 31;
export const isShort = (kind: number) => kind >= 32 && kind <= 95;

interface Frame extends Header {
  chunks: Uint8Array[];
  total: number;
  /** The latest, and the offset of the message that started it. */
  history?: History;
  historyOffset?: number;
}

/** Returns the original bytes or throws a `Fault`. Adds to `met` a name for each feature that it meets. */
export function decode(file: Uint8Array, met = new Set<string>(), given: Given = {}): Buffer {
  const prepared = prepare(given, met);
  const input = new Reader(file, "input-ends");
  for (const byte of MAGIC) check(input.byte() === byte, "no-magic");
  const frames = [readFrame(input, prepared, met)];
  while (input.bitsLeft > 0) {
    const first = input.byte();
    if (first === 0) {
      met.add("zero padding");
      continue;
    }
    check(first === MAGIC[0], "after-frame");
    for (const byte of MAGIC.slice(1)) check(input.byte() === byte, "after-frame");
    met.add("concatenation");
    frames.push(readFrame(input, prepared, met));
  }
  return Buffer.concat(frames);
}

function readFrame(input: Reader, prepared: Prepared, met: Set<string>) {
  const frame: Frame = { ...readHeader(input, prepared, met), chunks: [], total: 0 };
  for (let first = input.byte(); first !== 0; first = input.byte()) {
    const chunk = readChunk(input, uncut(first), frame, met);
    if (frame.single) return chunk;
    frame.chunks.push(chunk);
    frame.total += chunk.length;
  }
  check(!frame.single, "single-empty");
  check(input.varint() === frame.total, "frame-total");
  if (frame.total === 0) met.add("empty frame");
  return Buffer.concat(frame.chunks);
}

function readChunk(input: Reader, first: number, frame: Frame, met: Set<string>) {
  const kind = first % 128;
  const name = isShort(kind) ? "short message" : CHUNK_KINDS[kind];
  check(name !== undefined, "chunk-kind");
  check(kind !== 0 && first >= 128 === frame.checked, "checksum-bit");
  met.add(`chunk ${name}`);
  const size = input.varint();
  check(size >= 1 && size <= 2 ** 22, "chunk-size");
  const isMessage = name.endsWith("message");
  check(!isMessage || size <= MOST_MESSAGE, "message-size");
  const length = name === "stored" ? size : isShort(kind) ? kind - SHORT_KIND : input.varint();
  check(length >= 1 && length <= size, "body-length");
  const history = isMessage && historyFor(name, size, frame);
  const body = input.bytes(length);
  const expected = frame.checked ? input.bits(32) : undefined;

  const decoded = history ? history.read(body, size, met) : readBody(body, name, size, met);
  const seed = frame.linked ? (frame.chunks.at(-1)?.length ?? 0) % 256 : frame.total;
  if (frame.checked) check(checksum(decoded, seed) === expected, "checksum");
  if (name !== "copies") return decoded;

  const sources = { ...frame, earlier: Buffer.concat(frame.chunks) };
  const { original, checkOfOriginal } = applyDelta(decoded, size, sources, met);
  if (frame.checked) check(checksum(original) === checkOfOriginal, "copies-check");
  return original;
}

function historyFor(name: string, size: number, frame: Frame) {
  if (name === "first message" || (name === "short message" && frame.total === 0)) {
    frame.history = new History(frame.dictionary);
    frame.historyOffset = frame.total;
  }
  check(frame.history !== undefined, "no-history");
  check(frame.total + size <= frame.historyOffset + 2 ** 22, "history-length");
  return frame.history;
}
