// The program of a worker thread: it answers tasks in the order in which they come.
import { parentPort } from "node:worker_threads";
import { AnsError, type AnsErrorCode } from "../errors.js";
import { type Job, type Parcel, runJob, wrap } from "./job.js";

export interface Task {
  job: Job;
  input: Parcel;
}

/** The output, in the input's buffer; or an AnsError in parts, because it would lose its class on the way. */
export type Outcome = Parcel | { code: AnsErrorCode; message: string };

function runTask({ job, input }: Task): Outcome {
  try {
    return wrap(runJob(job, input), input.buffer);
  } catch (error) {
    if (error instanceof AnsError) return { code: error.code, message: error.message };
    throw error;
  }
}

parentPort?.on("message", (task: Task) => parentPort?.postMessage(runTask(task), [task.input.buffer]));
parentPort?.postMessage("ready");
