// `--flush-timeout` on a pipe: what has been read cannot be had again, so a signal ends the input, not the output.
import type { Sink } from "../../node/context.js";
import { postponingSignals } from "../signals.js";
import type { PipeReader } from "./pipe-reader.js";

/** After the signal, the pipe is read for this long, to take what was already in it. */
const GRACE_MILLISECONDS = 50;
/** A reader that takes nothing for this long is not waited for. */
const STALL_MILLISECONDS = 2000;

/** Runs `work`, which reads `pipe` to its end and writes to the sink that it is given, and then heeds any signal. */
export function runLive(pipe: PipeReader, sink: Sink, work: (sink: Sink) => Promise<void>): Promise<void> {
  let writing: unknown;
  const watched: Sink = (bytes) => {
    const write = Promise.resolve(sink(bytes)).then(() => {
      writing = undefined;
    });
    writing = write;
    return write;
  };
  watched.prompt = sink.prompt;
  pipe.watchFromStart();
  return postponingSignals(
    () => work(watched),
    (die) => {
      setTimeout(() => pipe.stop(), GRACE_MILLISECONDS);
      let seen = writing;
      setInterval(() => {
        if (writing && writing === seen) die();
        seen = writing;
      }, STALL_MILLISECONDS);
    },
  );
}
