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

/** Puts the whole input through `context`. With `byChunks`, a file is read in parts that need no further copying. */
export function feed(input: Input, context: StreamContext, { byChunks = false } = {}): Promise<void> {
  if (!input.pipe) context.expect(Number(input.status.size));
  return run(input, context, () => input.read(byChunks ? context.wanted : undefined));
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
