// Inputs that are not ours, so that one command reads a mix of files: plain ones, and those of other compressors.

import { outputLimitError } from "../../base/errors.js";
import { FRAME_HEADER_BYTES, resemblesFrame } from "../../container/foreign.js";
import type { ByteRange } from "../../container/reader.js";
import type { Sink } from "../../node/context.js";
import type { Format } from "../formats/formats.js";
import { gunzip } from "../formats/gunzip.js";
import { decodeWithProgram } from "../formats/system-decoder.js";
import type { Input } from "./input.js";
import { hasSuffix } from "./names.js";

/** The part of an original that is wanted, and the most that it may come to. */
export interface Portion {
  range?: Required<ByteRange>;
  maxOutput?: number;
}

export async function isForeign(input: Input): Promise<boolean> {
  return !resemblesFrame(await input.peek(FRAME_HEADER_BYTES), hasSuffix(input.name));
}

/** Not a fault: the rest of the input lies beyond the range. */
const RANGE_IS_DONE = new Error("the range is done");

function readContent(input: Input, format: Format | undefined, sink: Sink): Promise<void> {
  if (!format) return input.readTo(sink);
  return format.name === "gzip" ? gunzip(input, sink) : decodeWithProgram(format.name, input, sink);
}

/** Gives `sink` a portion of the content of a file in `format`. Without a format, the input is its own content. */
export async function passThrough(
  input: Input,
  format: Format | undefined,
  { range, maxOutput = Infinity }: Portion,
  sink: Sink,
): Promise<void> {
  const { start, length } = range ?? { start: 0, length: Infinity };
  if (!format && start > 0) input.skip(Math.min(start, input.knownSize() ?? 0));
  let position = format ? 0 : input.position;
  const keepPortion = async (bytes: Uint8Array): Promise<void> => {
    const at = position;
    position += bytes.length;
    if (Math.min(position - start, length) > maxOutput) throw outputLimitError(maxOutput);
    await sink(bytes.subarray(Math.max(start - at, 0), start + length - at));
    if (position >= start + length) throw RANGE_IS_DONE;
  };
  await readContent(input, format, keepPortion).catch((error: unknown) => {
    if (error !== RANGE_IS_DONE) throw error;
  });
  if (position < start)
    throw new Error(`the range starts at byte ${start}, but the input has only ${position}`);
}
