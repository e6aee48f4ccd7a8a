// The program of a worker thread: it answers tasks in the order in which they come.
import { type MessagePort, workerData } from "node:worker_threads";
import { AnsError, type AnsErrorCode } from "../base/errors.js";
import { compiledModules } from "../base/load.js";
import { sharedMemory } from "../base/memory.js";
import { type Result, runTask, type TaskInput, type TransferBuffer } from "./job.js";

export interface Request extends TaskInput {
  /** The reply repeats it. */
  id: number;
  /** Those that the calling thread has compiled since its last request. */
  modules: [string, object][];
}

/** An AnsError comes in parts, because it would lose its class on the way. */
type Outcome = Result<TransferBuffer> | { code: AnsErrorCode; message: string };
export type Reply = Outcome & { id: number };

function answer(request: Request): Outcome {
  for (const [binary, module] of request.modules) compiledModules.set(binary, module);
  try {
    return runTask(request);
  } catch (error) {
    if (error instanceof AnsError) return { code: error.code, message: error.message };
    throw error;
  }
}

// A worker that cannot have its memory must fail now, while it holds nobody's data.
sharedMemory();
const port: MessagePort = workerData;
port.on("message", (request: Request) => {
  const reply: Reply = { ...answer(request), id: request.id };
  port.postMessage(reply, [request.input.buffer]);
});
port.postMessage("ready");
