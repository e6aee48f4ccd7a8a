import type { Codec } from "../codecs/index.js";
import { BlockFitter } from "./fitter.js";
import { planStream } from "./plan.js";
import type { BlockSettings } from "./settings.js";
import type { Stream } from "./stream.js";
import type { BlockWriter } from "./writer.js";

/** Writes the streams of one chunk as blocks. Gives up once the writer is full. */
export function encodeStreams(
  streams: Stream[],
  codec: Codec,
  settings: BlockSettings,
  writer: BlockWriter,
): void {
  const fitter = new BlockFitter(codec, settings);
  let symbolsLeft = streams.reduce((sum, { length }) => sum + length, 0);
  for (const stream of streams) {
    if (writer.full || stream.length === 0) continue;
    if (stream.predefined) fitter.startWith(stream.predefined);
    let { address } = stream;
    planStream(stream, codec, settings, (plan) => {
      const { length } = plan;
      symbolsLeft -= length;
      const endsStream = address + length === stream.address + stream.length;
      const place = { address, length, endsStream, endsChunk: symbolsLeft === 0 };
      const fitted = fitter.fit(plan, place);
      fitter.written(fitted, writer.write(fitted, place));
      address += length;
    });
  }
}
