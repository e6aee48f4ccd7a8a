// Worker threads, shared by every stream in the process. One that cannot start only means fewer threads.
//
// This is not tinypool, which never settles the tasks of a worker that exits without an error, nor piscina, which
// brings a native addon.
import { inTurn } from "../api/turns.js";
import { sharedMemory } from "../base/memory.js";
import { runTask } from "./job.js";
import { hasSpaceFor } from "./limits.js";
import { type Task, Thread } from "./thread.js";

/** After a worker fails to start, none is tried for this many milliseconds. */
const RETRY_TIME = 10_000;

interface Queued {
  task: Task;
  /** How many workers its owner may use at once, and how many the pool may grow to for it. */
  share: number;
  poolSize: number;
}

const threads: Thread[] = [];
/** Tasks that wait for a free worker, oldest first. */
let queue: Queued[] = [];
let nextAttempt = 0;

const starting = (): number => threads.filter((thread) => !thread.ready).length;

function mayStart(): boolean {
  try {
    return hasSpaceFor(starting() + 1, sharedMemory);
  } catch {
    // Not even the calling thread has its memory, as its first job will report.
    return false;
  }
}

/** Starts workers until there are `size`, or as many as can be had. */
export function grow(size: number): void {
  while (threads.length < size && performance.now() >= nextAttempt) {
    if (mayStart()) threads.push(new Thread(onChange));
    else nextAttempt = performance.now() + RETRY_TIME;
  }
}

function onChange(thread: Thread): void {
  if (thread.gone) threads.splice(threads.indexOf(thread), 1);
  if (thread.gone && !thread.ready) nextAttempt = performance.now() + RETRY_TIME;
  dispatch();
}

export function hasWorkers(): boolean {
  return threads.length > 0;
}

/** The workers that hold tasks of `owner`. */
export function workingFor(owner: object | undefined): Thread[] {
  return threads.filter((thread) => thread.tasks.some((task) => task.owner === owner));
}

/** Whether a task of `owner` still waits for a worker. */
export function hasQueued(owner: object): boolean {
  return queue.some(({ task }) => task.owner === owner);
}

/** The ready worker with the least in hand, among those that keep `owner` within `share` workers. */
export function leastBusy(owner: object | undefined, share: number): Thread | undefined {
  const own = workingFor(owner);
  const allowed = own.length < share ? threads.filter((thread) => thread.ready) : own;
  return allowed.sort((one, other) => one.backlog - other.backlog)[0];
}

/** Gives queued tasks to idle workers, and starts workers for those that are left. */
function dispatch(): void {
  /** The owner of each task that counts on a worker still starting. */
  const promised: unknown[] = [];
  queue = queue.filter(({ task, share, poolSize }) => {
    const thread = leastBusy(task.owner, share);
    if (thread?.tasks.length === 0) {
      thread.run(task);
      return false;
    }
    if (threads.length >= poolSize) return true;
    if (workingFor(task.owner).length + promised.filter((owner) => owner === task.owner).length < share) {
      promised.push(task.owner);
      if (promised.length > starting()) grow(threads.length + 1);
    }
    if (hasWorkers()) return true;
    inTurn(() => runTask(task.given)).then(task.resolve, task.reject);
    return false;
  });
  for (const thread of threads) thread.setAwaited(queue.length > 0);
}

/** Has the next free worker run `task`. The calling thread does so only if there can be no worker at all. */
export function enqueue(task: Task, share: number, poolSize: number): void {
  queue.push({ task, share, poolSize });
  dispatch();
}

/** Drops the tasks of `owner`, and rejects them with `reason`. */
export function abandon(owner: object, reason: unknown): void {
  for (const { task } of queue) if (task.owner === owner) task.reject(reason);
  queue = queue.filter(({ task }) => task.owner !== owner);
  for (const thread of workingFor(owner)) thread.abandon(owner, reason);
  dispatch();
}
