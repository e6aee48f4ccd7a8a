import { deflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import xxhash from "xxhash-wasm";
import { train } from "../../src/api/train.js";
import { AnsError } from "../../src/base/errors.js";
import { HistoryDecoder } from "../../src/history/decoder.js";
import { Dictionary } from "../../src/history/dictionary.js";
import { gather } from "../../src/history/encoder/corpus.js";
import { HistoryEncoder } from "../../src/history/encoder/index.js";
import { Random } from "../format/random.js";
import { bytesOf, EXAMPLE, events, hex, noise } from "./inputs.js";

const { h64Raw } = await xxhash();
const hash = (bytes: Uint8Array) => Number(BigInt.asUintN(32, h64Raw(bytes)));

/** A trained file with the right checksum. */
function sealed(rest: Uint8Array) {
  const file = Buffer.concat([hex("89414e44 01 00000000"), rest]);
  file.writeUInt32LE(hash(rest), 5);
  return file;
}

function bodySize(dictionary: Dictionary, message: Uint8Array) {
  const body = new HistoryEncoder(dictionary, 5).encode(message);
  expect(Buffer.compare(new HistoryDecoder(dictionary).decode(body, message.length), message)).toBe(0);
  return body.length;
}

const total = (sizes: number[]) => sizes.reduce((sum, size) => sum + size, 0);

describe("a dictionary", () => {
  it.each([EXAMPLE, bytesOf("plain"), new Uint8Array(0)])(
    "has the XXH64 of its file as its id: %#",
    (file) => {
      expect(new Dictionary(file).id).toBe(hash(file));
    },
  );

  it.each([EXAMPLE, bytesOf("GET /a 200 OK\n")])("keeps its own copy of the bytes: %#", (file) => {
    const bytes = Buffer.from(file);
    const dictionary = new Dictionary(bytes);
    bytes.fill(0);
    expect(bodySize(dictionary, bytesOf("GET /a 200 OK\n"))).toBeLessThan(5);
  });

  it("uses the last 4 MiB of a plain file", () => {
    const random = new Random(1);
    const [dropped, first, last] = [0, 1, 2].map(() => noise(random, 100));
    const dictionary = new Dictionary(Buffer.concat([dropped, first, Buffer.alloc(2 ** 22 - 200), last]));
    expect([dropped, first, last].map((message) => bodySize(dictionary, message) < 8)).toEqual([
      false,
      true,
      true,
    ]);
  });

  it.each([
    ["CORRUPT", "is cut short", EXAMPLE.subarray(0, 8)],
    ["UNSUPPORTED", "dictionary version 2", EXAMPLE.with(4, 2)],
    ["CORRUPT", "fails its checksum", EXAMPLE.with(20, 0)],
    ["CORRUPT", "fails its checksum", EXAMPLE.subarray(0, -1)],
    ["CORRUPT", "ends inside its tables", sealed(hex("01 02 00"))],
    ["CORRUPT", "table out of range", sealed(hex("810a 00 00"))],
    ["CORRUPT", "symbol out of range", sealed(hex("01 01 e020 00"))],
    ["CORRUPT", "too much content", sealed(new Uint8Array(2 ** 22 + 2))],
  ])("is %s if it says %s", (code, cause, file) => {
    expect(() => new Dictionary(file)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(cause) }),
    );
  });

  it("with damaged tables under a right checksum is refused, or works", () => {
    const random = new Random(2);
    const rest = train(events(100), { size: 1024 }).subarray(9);
    const [message] = events(1, 3);
    const accepted = Array.from({ length: 200 }, () => {
      const damaged = rest.with(random.below(256), random.below(256));
      try {
        new Dictionary(sealed(damaged));
      } catch (error) {
        expect(error instanceof AnsError && error.code).toBe("CORRUPT");
        return false;
      }
      return bodySize(new Dictionary(sealed(damaged)), message) > 0;
    });
    expect(new Set(accepted)).toEqual(new Set([true, false]));
  });
});

describe("training", () => {
  const samples = events(400);

  it.each([40, 400])("on %i samples codes unseen events in under 0.7 of what deflate does", (count) => {
    const seen = samples.slice(0, count);
    const dictionary = new Dictionary(train(seen));
    const unseen = events(100, 9);
    const deflated = unseen.map((line) => deflateRawSync(line, { dictionary: Buffer.concat(seen) }).length);
    expect(total(unseen.map((line) => bodySize(dictionary, line)))).toBeLessThan(0.7 * total(deflated));
  });

  it("gives the same file for the same samples, however they come", () => {
    const buffer = new Uint8Array(1000);
    function* reusingOneBuffer() {
      for (const sample of samples) {
        buffer.set(sample);
        yield new DataView(buffer.buffer, 0, sample.length);
      }
    }
    expect(train(reusingOneBuffer())).toEqual(train(samples));
  });

  it.each([256, 1000, 5000])("fills a size of %i", (size) => {
    expect(train(samples, { size }).length).toBe(size);
  });

  it.each([
    ["single bytes", Array(8).fill(Uint8Array.of(7))],
    ["noise", Array.from({ length: 8 }, (_, seed) => noise(new Random(seed), 500))],
    ["long samples", Array(8).fill(new Uint8Array(200_000))],
  ])("makes a dictionary that works from %s", (_, odd) => {
    expect(bodySize(new Dictionary(train(odd)), samples[0])).toBeLessThan(3 * samples[0].length);
  });

  it("keeps an even share of too many samples, even of two kinds that alternate", () => {
    const kinds = [0, 1, 2, 3].map((kind) => new Uint8Array(10_000).fill(kind));
    const many = Array.from({ length: 8000 }, (_, index) => kinds[(index % 2) + (index < 4000 ? 0 : 2)]);
    const { bytes, bounds } = gather(many);
    expect(bytes.length).toBeLessThanOrEqual(2 ** 24);
    for (const kind of [0, 1, 2, 3]) {
      expect(bounds.filter((start) => bytes[start] === kind).length / bounds.length).toBeCloseTo(0.25, 1);
    }
  });

  it.each([
    [
      "INVALID_INPUT",
      "at least 8 that are not empty, and got 7",
      [...samples.slice(0, 7), new Uint8Array(0)],
    ],
    ["INVALID_INPUT", "list of samples, not one array of bytes", samples[0]],
    ["INVALID_INPUT", "list of samples, not undefined", undefined],
    ["INVALID_INPUT", "encode text first", ["text"]],
    ["INVALID_OPTION", "size must be a whole number from 256", samples, { size: 255 }],
  ])("fails with %s: %s", (code, cause, given, options = undefined) => {
    expect(() => train(given, options)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(cause) }),
    );
  });
});
