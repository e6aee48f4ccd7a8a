// Coding a delta, on any thread, unless its chunk does better without one.
//
// Cutting the copies out can misalign the rows or records that are left, and a short copy can cost more than the bytes
// that it replaces. Only coding the chunk whole as well can tell, which doubles the time. So that is skipped where an
// estimate shows that the delta is clearly smaller.
import { varint } from "../../base/bytes.js";
import { allocate, bytesOf, type Span, scoped } from "../../base/memory.js";
import type { Written } from "../../methods/encoder.js";
import { COPIES } from "../../methods/kinds.js";
import type { MethodSettings } from "../../methods/settings.js";
import { HEADROOM, writeBody } from "../../select/body-encoder.js";
import { encoders } from "../../select/generated/encoders.js";
import { Selector, settingsForParts } from "../../select/selector.js";
import { DELTA_LISTS, readDelta } from "../format.js";

/** A real size is seldom below this share of its estimate. A lower value codes more chunks twice. */
const LEAST_OF_ESTIMATE = 0.6;
/** The same for the quicker estimate that does not split the chunk into regions. */
const LEAST_OF_UNSPLIT = 0.2;
/** An estimate below this many bits a byte may be several times too high, as for a counter with a few odd values. */
const LEAST_TRUSTED_BITS = 0.4;
/** The methods that lose little when their input is cut up. Where `regions` does, its estimate shows it. */
const UNHARMED_BY_CUTS = ["matches", "regions"];

interface CodedDelta {
  length: number;
  /** The fewest bytes that the whole chunk may well take, as a share of its estimate. */
  leastOfEstimate: number;
  /** Whether so few literals are left that the quicker estimate is likely to settle it. */
  isMostlyCopied: boolean;
}

function codeDelta(delta: Span, room: Span, settings: MethodSettings): CodedDelta {
  const bytes = bytesOf(delta);
  const spans = readDelta(bytes).parts.map(({ byteOffset, length }) => ({ address: byteOffset, length }));
  const parts = spans.map(
    (part, index) =>
      new Selector(
        part,
        index < DELTA_LISTS ? { content: "bytes" } : index === DELTA_LISTS ? { content: "uniform" } : {},
        settingsForParts(settings),
      ),
  );
  const literals = parts[parts.length - 1];
  const estimatedBits = literals.estimate().bits;
  const fields = [bytes.subarray(0, 4), spans.flatMap(({ length }) => varint(length))];
  const length = writeBody({ fields, parts, streams: [] }, room, settings);
  const isMostlyCopied = literals.input.length < LEAST_OF_UNSPLIT * room.length;
  if (length >= room.length) return { length, leastOfEstimate: 0, isMostlyCopied };

  // As far as the chunk consists of the literals, its estimate errs as theirs did.
  const { kind, body } = literals.write();
  const isUnharmed = encoders.some(
    (method) => method.kind === kind && UNHARMED_BY_CUTS.includes(method.name),
  );
  const share = isUnharmed ? literals.input.length / room.length : 0;
  const ofLiterals = Math.min(1, (8 * body.length) / (estimatedBits || 1));
  return { length, leastOfEstimate: share * ofLiterals + (1 - share) * LEAST_OF_ESTIMATE, isMostlyCopied };
}

/** Whether an input's estimate is above `bits`, and high enough to be trusted. */
function exceeds(selector: Selector, bits: number): boolean {
  const limit = Math.max(bits, LEAST_TRUSTED_BITS * selector.input.length);
  return selector.estimate(limit).bits > limit;
}

/** The body for a delta, unless `whole`, which is its chunk, does better without. */
export function writeDelta(delta: Span, whole: Selector, settings: MethodSettings): Written {
  const room = { address: allocate(HEADROOM + whole.input.length) + HEADROOM, length: whole.input.length };
  const { length, leastOfEstimate, isMostlyCopied } = scoped(() => codeDelta(delta, room, settings));
  if (length >= room.length) return whole.write();
  const unsplit = new Selector(whole.input, { ...settings.hints, content: "uniform" }, settings);
  const isClearWin =
    (isMostlyCopied && scoped(() => exceeds(unsplit, (8 * length) / LEAST_OF_UNSPLIT))) ||
    exceeds(whole, (8 * length) / leastOfEstimate);
  if (!isClearWin && whole.write().body.length <= length) return whole.write();
  return { kind: COPIES, body: { address: room.address, length } };
}
