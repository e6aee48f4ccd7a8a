import { constants, deflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { train } from "../../src/api/train.js";
import { HistoryDecoder } from "../../src/history/decoder.js";
import { Dictionary } from "../../src/history/dictionary.js";
import { HistoryEncoder } from "../../src/history/encoder/index.js";
import { MAX_MESSAGE, WINDOW } from "../../src/history/format.js";
import { Random } from "../format/random.js";
import { bytesOf, EXAMPLE, events, hex, noise } from "./inputs.js";

/** One history, whose decoder checks each message. Returns the message's body. */
function channel(dictionary?: Dictionary, level = 5) {
  const encoder = new HistoryEncoder(dictionary, level);
  const decoder = new HistoryDecoder(dictionary);
  const send = (message: Uint8Array) => {
    const body = encoder.encode(message).slice();
    encoder.commit();
    expect(Buffer.compare(decoder.decode(body, message.length), message)).toBe(0);
    return body;
  };
  return Object.assign(send, { encoder });
}

const trained = new Dictionary(train(events(300, 2), { size: 4096 }));

it("decodes the worked example", () => {
  const decoder = new HistoryDecoder(new Dictionary(EXAMPLE));
  expect(decoder.decode(hex("d9834c0f000f"), 14)).toEqual(bytesOf("GET /b 200 OK\n"));
  expect(decoder.decode(hex("730462a66010"), 15)).toEqual(bytesOf("GET /17 200 OK\n"));
});

it.each([1, 5, 9])("level %i codes events in under 0.7 of deflate's bytes with the same history", (level) => {
  const lines = events(1000);
  const send = channel(undefined, level);
  let [ours, theirs] = [0, 0];
  for (const [index, line] of lines.entries()) {
    const dictionary = Buffer.concat(lines.slice(Math.max(0, index - 200), index));
    ours += send(line).length;
    theirs += deflateRawSync(line, { dictionary, finishFlush: constants.Z_FINISH }).length;
  }
  expect(ours).toBeLessThan(0.7 * theirs);
});

it("learns tables where no match helps", () => {
  const random = new Random(3);
  const send = channel();
  const sizes = Array.from({ length: 60 }, () => send(noise(random, 400, 16)).length);
  expect(sizes[0]).toBeGreaterThan(400);
  // Four bits a byte are 200 bytes.
  expect(sizes.at(-1)).toBeLessThan(212);
});

describe("the window", () => {
  const random = new Random(4);
  const needle = noise(random, 200);
  const costAfter = (gap: number) => {
    const send = channel();
    for (let count = 0; count < 9; count++) send(new Uint8Array(10_000));
    send(needle);
    for (let left = gap; left > 0; left -= 999) send(new Uint8Array(Math.min(left, 999)));
    return send(needle).length;
  };

  it("reaches 65,536 bytes back", () => expect(costAfter(WINDOW - 200)).toBeLessThan(12));
  it("reaches no further", () => expect(costAfter(WINDOW - 100)).toBeGreaterThan(24));
});

it("leaves no trace of a message that is not committed", () => {
  const [plain, disturbed] = [channel(trained), channel(trained)];
  const others = events(300, 5);
  for (const [index, line] of events(300).entries()) {
    disturbed.encoder.encode(others[index]);
    expect(disturbed(line)).toEqual(plain(line));
  }
});

it("gives the same bodies whatever other histories do meanwhile", () => {
  const lines = events(50);
  const alone = lines.map(channel(trained));
  const [one, other] = [new HistoryEncoder(trained, 5), channel(trained)];
  const interleaved = lines.map((line, index) => {
    const body = one.encode(line);
    other(lines[49 - index]);
    one.commit();
    return body.slice();
  });
  expect(interleaved).toEqual(alone);
});

it.each([1, 2, 3, 4, 5, 6])("restores messages of any size and kind: seed %i", (seed) => {
  const random = new Random(seed);
  const content = noise(random, random.pick([1, 300, 70_000]), 200);
  const send = channel([undefined, trained, new Dictionary(content)][seed % 3], random.between(1, 9));
  let earlier = content;
  for (let count = 0; count < 150; count++) {
    const size = count % 50 === 20 ? MAX_MESSAGE : 1 + random.skewed(random.oneIn(10) ? 60_000 : 300);
    const message = new Uint8Array(size);
    for (let at = 0; at < size; ) {
      const origin = random.pick([content, earlier, message]);
      const from = random.below(origin.length);
      const length = Math.min(size - at, 1 + random.skewed(400));
      const part = random.pick([
        () => origin.slice(from, from + length),
        () => noise(random, length, random.pick([1, 2, 256])),
        () => noise(random, length, 11).map((digit) => 47 + digit),
      ])();
      message.set(part, at);
      at += part.length;
    }
    send(message);
    earlier = message;
  }
});
