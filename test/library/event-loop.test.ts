// Time here is a count: the clock moves only when a chunk is coded.
import { buffer } from "node:stream/consumers";
import { afterEach, beforeEach, expect, it, vi } from "vitest";
import { AnsCompressionStream } from "../../src/index.js";
import { compressAsync } from "../../src/node/index.js";

const clock = vi.hoisted(() => ({ now: 0 }));
vi.mock("../../src/container/chunk-encoder.js", async (original) => {
  const { encodeChunk } = await original();
  return {
    encodeChunk(...args) {
      clock.now += 2;
      return encodeChunk(...args);
    },
  };
});

beforeEach(() => void vi.spyOn(performance, "now").mockImplementation(() => clock.now));
afterEach(() => vi.unstubAllGlobals());

const piece = new Uint8Array(1 << 16);
const options = { level: 1, blockSize: piece.length };
const { setImmediate } = globalThis;

/** The most chunks coded between two turns of the event loop. */
async function longestStall(work) {
  let [last, longest, running] = [clock.now, 0, true];
  (function turn() {
    longest = Math.max(longest, clock.now - last);
    last = clock.now;
    if (running) setImmediate(turn);
  })();
  await work();
  running = false;
  return Math.max(longest, clock.now - last) / 2;
}

const throughWeb = (parts) =>
  buffer(ReadableStream.from(parts).pipeThrough(new AnsCompressionStream(options)));

it.each([
  ["a Web stream of many writes", () => throughWeb(new Array(50).fill(piece))],
  ["a Web stream of one write", () => throughWeb([new Uint8Array(50 * piece.length)])],
  ["many Web streams", () => Promise.all(Array.from({ length: 50 }, () => throughWeb([piece])))],
  ["many quick calls", () => Promise.all(Array.from({ length: 50 }, () => compressAsync(piece, options)))],
])("the event loop gets a turn every 5 ms during %s", async (_, work) => {
  expect(await longestStall(work)).toBe(3);
});

it("a Web stream with an endless source can be aborted where there is no setImmediate", async () => {
  vi.stubGlobal("setImmediate", undefined);
  const controller = new AbortController();
  let pulls = 0;
  const source = new ReadableStream({
    pull: (queue) => (++pulls < 5000 ? queue.enqueue(piece) : queue.close()),
  });
  setTimeout(() => controller.abort("enough"));
  const output = source.pipeThrough(new AnsCompressionStream(options), { signal: controller.signal });
  await expect(buffer(output)).rejects.toBe("enough");
});
