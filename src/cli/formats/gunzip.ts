import type { Sink } from "../../node/context.js";
import type { Input } from "../files/input.js";
import { lazy } from "../lazy.js";

/** Input is decoded this much at a time. Gzip expands by 1,032 times at most, so this bounds the output held. */
const STEP_BYTES = 1 << 15;
const OUTPUT_BYTES = 1 << 18;

/** Gives `sink` the content of a gzip file, of any number of members. */
export async function gunzip(input: Input, sink: Sink): Promise<void> {
  const decoder = lazy.zlib().createGunzip({ chunkSize: OUTPUT_BYTES });
  const decoded: Buffer[] = [];
  let finishStep: (fault?: Error | null) => void;
  decoder.on("data", (bytes: Buffer) => decoded.push(bytes));
  decoder.on("error", (fault) => finishStep(fault));
  // What was decoded before a fault is still delivered, which a pipeline of streams would not do.
  const step = async (start: () => void): Promise<void> => {
    const fault = await new Promise<Error | null | undefined>((resolve) => {
      finishStep = resolve;
      start();
    });
    for (const bytes of decoded.splice(0)) await sink(bytes);
    if (fault) throw new Error(`damaged gzip data: ${fault.message}`);
  };
  try {
    for (let bytes = await input.read(STEP_BYTES); bytes.length > 0; bytes = await input.read(STEP_BYTES)) {
      const start = input.position - bytes.length;
      for (let at = 0; at < bytes.length; at += STEP_BYTES) {
        const part = bytes.subarray(at, at + STEP_BYTES);
        await step(() => decoder.write(part, finishStep));
        // Node stops at a zero after a member, and says nothing of it.
        if (decoder.bytesWritten < start + at + part.length)
          throw new Error(`other bytes follow the gzip data, from byte ${decoder.bytesWritten}`);
      }
    }
    await step(() => decoder.end().on("end", finishStep));
  } finally {
    decoder.destroy();
  }
}
