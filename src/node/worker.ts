// The program of a worker thread: it answers tasks in the order in which they come.
import { parentPort } from "node:worker_threads";
import { AnsError, type AnsErrorCode } from "../errors.js";
import { type Job, runJob } from "./job.js";

/** The input is the first `length` bytes of `slot`, and the output replaces it. */
export interface Task {
  job: Job;
  slot: Uint8Array<SharedArrayBuffer>;
  length: number;
}

/** The length of the output, or an AnsError in parts, because it would lose its class on the way. */
export type Outcome = number | { code: AnsErrorCode; message: string };

function runTask({ job, slot, length }: Task): Outcome {
  try {
    const output = runJob(job, slot.subarray(0, length));
    slot.set(output);
    return output.length;
  } catch (error) {
    if (error instanceof AnsError) return { code: error.code, message: error.message };
    throw error;
  }
}

parentPort?.on("message", (task: Task) => parentPort?.postMessage(runTask(task)));
parentPort?.postMessage("ready");
