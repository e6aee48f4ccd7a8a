// Writing the body of a chunk or a part: its codec, fields, parts and streams. body.ts reads it.
import { varint } from "../base/bytes.js";
import { bytesOf, type Span, scoped } from "../base/memory.js";
import { encodeStreams } from "../entropy/blocks/encoder.js";
import { BlockWriter } from "../entropy/blocks/writer.js";
import { codecFor } from "../entropy/codecs/index.js";
import type { Encoding } from "../methods/encoder.js";
import { STORED } from "../methods/kinds.js";
import type { MethodSettings } from "../methods/settings.js";
import { MAX_DEPTH } from "./body.js";

/** Room before a body, for the header of its chunk. */
export const HEADROOM = 64;

/** Returns the length of the body. If it does not fit, or the format does not allow it, that is at least `room.length`. */
export function writeBody(encoding: Encoding, room: Span, settings: MethodSettings): number {
  const { fields, parts = [], streams, codec = codecFor(settings.coder) } = encoding;
  if (parts.length > 0 && settings.depth === MAX_DEPTH) return room.length;
  const writer = new BlockWriter(room);
  writer.append([codec.tag]);
  for (const piece of fields) writer.append(piece);
  for (const part of parts) {
    if (writer.full || part.input.length === 0) continue;
    scoped(() => {
      const { kind, body } = part.write();
      writer.append(kind === STORED ? [kind] : [kind, ...varint(body.length)]);
      writer.append(bytesOf(body));
    });
  }
  encodeStreams(streams, codec, settings, writer);
  return writer.length;
}
