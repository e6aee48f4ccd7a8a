// Coding a delta, on any thread.
import { varint } from "../../base/bytes.js";
import { allocate, bytesOf, type Span, scoped } from "../../base/memory.js";
import type { Written } from "../../methods/encoder.js";
import { COPIES } from "../../methods/kinds.js";
import type { MethodSettings } from "../../methods/settings.js";
import { HEADROOM, writeBody } from "../../select/body-encoder.js";
import { Selector, settingsForParts } from "../../select/selector.js";
import { readDelta } from "../format.js";

/** Cutting copies out may spoil rows or records. So the chunk is tried whole if that promises this share of their size. */
const WORTH_A_TRIAL = 0.95;
/** A delta this much smaller than its chunk needs no second thought. */
const SURE_RATIO = 64;

/** The body for a delta, unless `whole`, which is its chunk, does better without. */
export function writeDelta(delta: Span, whole: Selector, settings: MethodSettings): Written {
  const bytes = bytesOf(delta);
  const parts = readDelta(bytes).parts.map(({ byteOffset, length }) => ({ address: byteOffset, length }));
  const room = { address: allocate(HEADROOM + whole.input.length) + HEADROOM, length: whole.input.length };
  const encoding = {
    fields: [bytes.subarray(0, 4), parts.flatMap(({ length }) => varint(length))],
    parts: parts.map((part) => new Selector(part, {}, settingsForParts(settings))),
    streams: [],
  };
  const length = scoped(() => writeBody(encoding, room, settings));
  const written = { kind: COPIES, body: { address: room.address, length } };
  if (length >= room.length) return whole.write();
  if (length * SURE_RATIO < room.length) return written;
  const bitsToBeat = 8 * length * WORTH_A_TRIAL;
  // Taken as all of one kind, since to judge each region of every chunk would add a fifth to the time.
  const uniform = new Selector(whole.input, { ...settings.hints, content: "uniform" }, settings);
  if (uniform.estimate(bitsToBeat).bits >= bitsToBeat) return written;
  return whole.write().body.length < length ? whole.write() : written;
}
