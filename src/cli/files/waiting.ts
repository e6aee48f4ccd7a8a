// Waits that leave the event loop free, so that signal handlers and workers are heard meanwhile.
import { open } from "node:fs";

const RETRY_MILLISECONDS = 10;

export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}

/** For a descriptor that said EAGAIN and that the event loop cannot watch. */
export function pauseBeforeRetry(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
}

/** Opening a FIFO blocks until its other end is opened. */
export function openInBackground(path: string, flags: number): Promise<number> {
  return new Promise((resolve, reject) => {
    open(path, flags, (error, descriptor) => (error ? reject(error) : resolve(descriptor)));
  });
}
