import { AnsError, type AnsErrorCode } from "../errors.js";
import { type Job, runJob } from "./job.js";

/** The input is the first `length` bytes of `slot`, and the output replaces it. */
export interface Task {
  job: Job;
  slot: Uint8Array<SharedArrayBuffer>;
  length: number;
}

/** An AnsError is sent as its parts, because it would lose its class on the way. */
export type Outcome = { length: number } | { code: AnsErrorCode; message: string };

export default function runTask({ job, slot, length }: Task): Outcome {
  try {
    const output = runJob(job, slot.subarray(0, length));
    slot.set(output);
    return { length: output.length };
  } catch (error) {
    if (error instanceof AnsError) return { code: error.code, message: error.message };
    throw error;
  }
}
