// `-dcf` copies what is not compressed, so that one command reads a mix of files.

import { outputLimitError } from "../../base/errors.js";
import { FRAME_HEADER_BYTES, resemblesFrame } from "../../container/foreign.js";
import type { Sink } from "../../node/context.js";
import type { Input } from "./input.js";
import { hasSuffix } from "./names.js";
import type { Portion } from "./restore.js";
import { heedSignalsWhenDue } from "./waiting.js";

export async function isForeign(input: Input): Promise<boolean> {
  return !resemblesFrame(await input.peek(FRAME_HEADER_BYTES), hasSuffix(input.name));
}

/** The input stands for its own original, so `--range` and `--max-output` apply to it. */
export async function passThrough(
  input: Input,
  { range, maxOutput = Infinity }: Portion,
  sink: Sink,
): Promise<void> {
  const { start, length } = range ?? { start: 0, length: Infinity };
  if (start > 0) input.skip(Math.min(start, input.knownSize() ?? 0));
  while (input.position < start + length) {
    const at = input.position;
    const bytes = await input.read();
    if (bytes.length === 0) break;
    if (Math.min(input.position - start, length) > maxOutput) throw outputLimitError(maxOutput);
    await sink(bytes.subarray(Math.max(start - at, 0), start + length - at));
    await heedSignalsWhenDue();
  }
  if (input.position < start) {
    throw new Error(`the range starts at byte ${start}, but the input has only ${input.position}`);
  }
}
