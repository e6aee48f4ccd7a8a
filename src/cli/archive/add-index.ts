// `--index`: compressing a tar that another program made. Its bytes are kept as they are, but for an earlier index.
import type { Frames } from "../files/compression.js";
import type { Input } from "../files/input.js";
import { reportWarning } from "../terminal/messages.js";
import { readAfterTar } from "./after-tar.js";
import { ArchiveWriter } from "./archive-writer.js";
import { ByteStream, type Producer } from "./byte-stream.js";
import { readContent, readTar } from "./tar-reader.js";

/** `produce` gives the tar that `input` holds. */
export async function compressWithIndex(input: Input, produce: Producer, frames: Frames): Promise<void> {
  const writer = new ArchiveWriter(frames, input.knownSize());
  const write = (bytes: Uint8Array): Promise<void> => writer.write(bytes);
  const warn = (message: string): void => {
    input.progress.stop();
    reportWarning(`${input.name}: ${message}`);
  };
  const stream = new ByteStream(produce);
  try {
    stream.copyTo = write;
    for await (const member of readTar(stream, warn))
      await writer.addMember(member, () => readContent(stream, member));
    stream.copyTo = undefined;
    const rest = await readAfterTar(stream, write);
    input.progress.stop();
    if (rest === "other data")
      warn("other data follows the end of the tar; it is kept, but is not in the index");
    await writer.finish(input.name);
  } finally {
    await stream.close();
  }
}
