import { varint } from "../../../base/bytes.js";
import type { Encoding, Selection } from "../../encoder.js";

/** The size of the last part is not written, since it has whatever is left. */
export function encodingOf(list: Selection, parts: Selection[]): Encoding {
  const sizes = [list, ...parts.slice(0, -1)].flatMap(({ input }) => varint(input.length));
  return { fields: [[parts.length - 1], sizes], parts: [list, ...parts], streams: [] };
}
