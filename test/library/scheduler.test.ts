// The scheduler on a simulated machine, whose clock moves only as jobs say. Nothing is coded, and nothing is timed.
import { EventEmitter } from "node:events";
import { describe, expect, it, vi } from "vitest";

const MiB = 1 << 20;
/** Milliseconds: of the process before any work, of the calling thread to start a worker, and until that is ready. */
const [LAUNCH, HIRING, BOOT] = [50, 5, 45];
/** How much longer a thread takes over its first job. */
const COLD = 35;

interface Load {
  mebibytes: number;
  /** Nanoseconds a byte: as forecast, and in truth. */
  cost: number;
  actual?: number;
  piece?: number;
  decoding?: boolean;
  threads?: number;
  /** Default: as many as threads. */
  cores?: number;
  maxBlockingMs?: number;
  lengthKnown?: boolean;
  /** The sink takes no more after this many MiB. */
  stallAfter?: number;
}

async function simulate(load: Load) {
  const {
    cost,
    actual = cost,
    piece = 4 * MiB,
    threads = 2,
    maxBlockingMs = 1000,
    stallAfter = Infinity,
  } = load;
  const seen = { time: LAUNCH, workers: 0, jobsHere: 0, submitted: 0, delivered: [], mostAtOnce: 0 };
  // An input is just the index of its piece, the last of which may be short.
  const indexOf = (input) => input[0] + 256 * input[1];
  const sizeOf = (input) => Math.min(piece, load.mebibytes * MiB - indexOf(input) * piece);
  const jobTime = (thread, input) => (sizeOf(input) * actual) / 1e6 + (thread.jobs++ === 0 ? COLD : 0);
  let events: { at: number; happen(): void }[] = [];
  const workers = [];
  const noteCoding = (here) => {
    const coding = here + workers.filter((worker) => worker.freeAt > seen.time).length;
    seen.mostAtOnce = Math.max(seen.mostAtOnce, coding);
  };

  /** Both ends of a channel are one object. */
  class MessageChannel {
    port1 = Object.assign(new EventEmitter(), { unref() {}, close() {} });
    port2 = this.port1;
  }
  class Worker extends EventEmitter {
    jobs = 0;
    freeAt = 0;
    constructor(_url, { workerData: port }) {
      super();
      this.port = Object.assign(port, { postMessage: (request) => this.take(request) });
      seen.workers = workers.push(this);
      seen.time += HIRING;
      this.say(seen.time + BOOT, "ready");
    }
    say(at, message) {
      events.push({ at, happen: () => this.port.emit("message", message) });
    }
    take({ id, input }) {
      const took = jobTime(this, input);
      this.freeAt = Math.max(this.freeAt, seen.time) + took;
      noteCoding(0);
      this.say(this.freeAt, { id, output: input, took });
    }
    ref() {}
    unref() {}
    terminate() {}
  }
  const main = { jobs: 0 };
  function codeHere(input) {
    noteCoding(1);
    seen.jobsHere++;
    seen.time += jobTime(main, input);
    return input;
  }
  vi.resetModules();
  vi.spyOn(performance, "now").mockImplementation(() => seen.time);
  vi.doMock("node:worker_threads", () => ({ MessageChannel, Worker }));
  vi.doMock("../../src/container/chunk-decoder.js", () => ({ decodeChunk: (_, body) => codeHere(body) }));
  vi.doMock("../../src/container/chunk-encoder.js", () => ({ encodeChunk: codeHere }));
  vi.doMock("../../src/node/limits.js", () => ({
    defaultThreads: () => load.cores ?? threads,
    hasSpaceFor: () => true,
  }));
  await import("node:worker_threads");
  const { Scheduler } = await import("../../src/node/scheduler.js");

  const scheduler = new Scheduler(threads, maxBlockingMs, (bytes) => {
    if (seen.delivered.length * piece >= stallAfter * MiB) return new Promise(() => {});
    seen.delivered.push(indexOf(bytes));
  });
  const pieces = Math.ceil((load.mebibytes * MiB) / piece);
  const job = load.decoding ? { header: {} } : { offset: 0, settings: {} };
  let done = false;
  (async () => {
    if (load.lengthKnown ?? true) scheduler.expect(2 * pieces);
    for (let index = 0; index < pieces; index++) {
      seen.submitted++;
      const input = Uint8Array.of(index, index >> 8);
      await scheduler.submit({ job, input, size: sizeOf(input), cost });
    }
    await scheduler.drain();
    done = true;
  })();

  // Events come between tasks. When several tasks pass with nothing done, the calling thread is waiting for one.
  for (let quiet = 0; !done && (events.length > 0 || quiet < 200); ) {
    const before = seen.time + seen.submitted;
    await new Promise(setImmediate);
    quiet = seen.time + seen.submitted === before ? quiet + 1 : 0;
    if (done) break;
    if (quiet > 3 && events.length > 0)
      seen.time = Math.max(seen.time, Math.min(...events.map(({ at }) => at)));
    const due = events.filter(({ at }) => at <= seen.time).sort((one, other) => one.at - other.at);
    events = events.filter(({ at }) => at > seen.time);
    for (const event of due) event.happen();
    if (due.length > 0) quiet = 0;
  }
  expect(done).toBe(stallAfter === Infinity);
  expect(seen.delivered).toEqual(Array.from(seen.delivered, (_, index) => index));
  if (done) expect(seen.delivered).toHaveLength(pieces);
  expect(seen.mostAtOnce).toBeLessThanOrEqual(threads);
  return seen;
}

/** The time on one thread, worked out by hand. */
function alone({ mebibytes, cost, actual = cost }: Load): number {
  return LAUNCH + COLD + (mebibytes * MiB * actual) / 1e6;
}

describe.each([
  ["level 1", { cost: 1, piece: MiB }],
  ["text", { cost: 14 }],
  ["decoding", { cost: 1.5, piece: MiB, decoding: true }],
  ["data ten times quicker than forecast", { cost: 14, actual: 1.4 }],
  ["data five times slower than forecast", { cost: 2, actual: 10 }],
  ["a searching level", { cost: 100 }],
])("two threads on %s", (_, kind) => {
  it.each([true, false])("lose no more than a worker's first job (length known: %s)", async (lengthKnown) => {
    for (const mebibytes of [4, 8, 12, 16, 20, 24, 32, 48, 64, 96, 128, 160, 200]) {
      const load = { ...kind, mebibytes, lengthKnown };
      const { time } = await simulate(load);
      expect(time - alone(load), `${mebibytes} MiB`).toBeLessThanOrEqual(HIRING + COLD + 0.001);
    }
  });

  it("are nearly twice as fast on a long input", async () => {
    const load = { ...kind, mebibytes: 1200 };
    expect(alone(load) / (await simulate(load)).time).toBeGreaterThan(1.75);
  });
});

it("starts a worker only for work that outlasts its start", async () => {
  const workers = async (mebibytes) => (await simulate({ mebibytes, cost: 14, actual: 5 })).workers;
  expect([await workers(8), await workers(64)]).toEqual([0, 1]);
});

it("uses many threads when it has them", async () => {
  const load = { mebibytes: 1200, cost: 14, threads: 8 };
  expect(alone(load) / (await simulate(load)).time).toBeGreaterThan(6);
});

it("codes two very slow pieces at once", async () => {
  const { time, jobsHere } = await simulate({ mebibytes: 8, cost: 2000 });
  expect(time / alone({ mebibytes: 4, cost: 2000 })).toBeLessThan(1.01);
  expect(jobsHere).toBe(0);
});

it("does not leave a slow piece waiting for its worker while it codes a short last one", async () => {
  const { time } = await simulate({ mebibytes: 5.5, cost: 600 });
  expect(time / alone({ mebibytes: 4, cost: 600 })).toBeLessThan(1.05);
});

it.each([1, 2])(
  "keeps small pieces of slow work off an impatient thread, with %i in all",
  async (threads) => {
    const seen = await simulate({ mebibytes: 1, piece: 1 << 16, cost: 500, maxBlockingMs: 5, threads });
    expect([seen.jobsHere, seen.workers]).toEqual([0, threads]);
  },
);

it("moves work off an impatient thread once it proves slow", async () => {
  expect(
    (await simulate({ mebibytes: 20, piece: MiB, cost: 1, actual: 50, maxBlockingMs: 5 })).jobsHere,
  ).toBe(1);
});

it.each([MiB, 4 * MiB])("reads at most 16 MiB past a sink that stalls with a worker busy", async (piece) => {
  const seen = await simulate({ mebibytes: 400, piece, cost: 14, stallAfter: 20 });
  expect(seen.workers).toBe(1);
  expect((seen.submitted * piece) / MiB).toBeLessThanOrEqual(36);
});
