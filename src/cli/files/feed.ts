import type { Digest } from "../../base/digest/index.js";
import type { DecompressContext, StreamContext } from "../../node/context.js";
import type { Input } from "./input.js";

/** Runs `context` on what `read` gives, until that is nothing. A failure on a worker ends it even if the input is idle. */
async function run(
  input: Input,
  context: StreamContext,
  read: () => Promise<Uint8Array> | undefined,
): Promise<void> {
  context.onFailure((error) => input.pipe?.interrupt(error));
  try {
    for (let bytes = await read(); bytes && bytes.length > 0; bytes = await read()) {
      await context.write(bytes);
      if (input.pipe?.holdsProcess) await context.drain();
    }
    await context.end();
  } catch (error) {
    context.destroy();
    throw error;
  } finally {
    input.progress.stop();
  }
}

interface FeedOptions {
  /** Whether to read a file in parts that need no further copying. */
  byChunks?: boolean;
  /** Takes in all that the context is given. */
  digest?: Digest;
}

/** Puts the whole input through `context`. */
export function feed(
  input: Input,
  context: StreamContext,
  { byChunks, digest }: FeedOptions = {},
): Promise<void> {
  if (!input.pipe) context.expect(Number(input.status.size));
  return run(input, context, async () => {
    const bytes = await input.read(byChunks ? context.wanted : undefined);
    digest?.add(bytes);
    return bytes;
  });
}

/** Gives a context that has a range as little as will do: from a seekable input, only headers and its chunks. */
export function feedRange(input: Input, context: DecompressContext): Promise<void> {
  return run(input, context, () => {
    if (context.done) return undefined;
    if (!input.seekable) return input.read();
    input.skip(context.skip());
    return input.read(context.wanted);
  });
}
