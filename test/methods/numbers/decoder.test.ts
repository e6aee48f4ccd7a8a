import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { goodNumbers, refusedNumbers } from "../../../fixtures/samples/catalogue/numbers.js";
import { ByteReader } from "../../../src/base/bytes.js";
import { allocate, bytesOf, copyIn, heap, withMemory } from "../../../src/base/memory.js";
import { codecFor } from "../../../src/entropy/codecs/index.js";
import { decompress } from "../../../src/index.js";
import { decoder } from "../../../src/methods/numbers/decoder.js";
import { Random } from "../../format/random.js";
import { firstDifference, noise } from "../../inputs.js";
import { soilMemory } from "../../memory.js";
import { FLOATS, INTEGERS, inBothOrders, jitter, pack } from "./inputs.js";
import { randomColumns, readingsOf } from "./plans.js";
import { type ColumnPlan, type Written, widthOf, write } from "./writer.js";

/** Hands the decoder its streams directly, each symbol only once its context is known, and checks those contexts. */
function expectRestored({ fields, streams }: Written, original: Uint8Array) {
  soilMemory(0xa5, 1 << 19);
  withMemory(original.length, () => {
    const reader = new ByteReader(bytesOf(copyIn(fields)));
    const layout = decoder.open(reader, original.length, codecFor({ codec: "rans-standard" }));
    expect(reader.remaining).toBe(0);
    expect(layout.streams.map(({ length }) => length)).toEqual(streams.map(({ symbols }) => symbols.length));
    const address = allocate(original.length);
    const left = [...streams];
    layout.restore(address, (target, given) => {
      const [{ symbols, contexts }] = left.splice(0, 1);
      expect(given === undefined).toBe(contexts === undefined);
      if (typeof given !== "object") return heap.set(symbols, target);
      for (let start = 0; start < symbols.length; start += given.span) {
        given.fill(start);
        heap.set(symbols.slice(start, start + given.span), target + start);
      }
      const made = bytesOf({ address: given.address, length: symbols.length });
      expect(firstDifference(made, Uint8Array.from(contexts ?? []))).toBe(-1);
    });
    expect(firstDifference(bytesOf({ address, length: original.length }), original)).toBe(-1);
  });
}

function expectRandomPlan(seed: number, fields: Parameters<typeof randomColumns>[1], count: number) {
  const random = new Random(seed);
  const stride = fields.reduce((sum, [type]) => sum + widthOf(type), 0);
  const head = random.below(20);
  const original = noise(head + stride * count + random.below(stride), seed);
  expectRestored(write(original, head, stride, randomColumns(random, fields, count)), original);
}

describe("against the plain writer", () => {
  const types = inBothOrders([...INTEGERS, "u24", ...FLOATS]);

  it.each(types)("restores %s under every reading, with random predictors and contexts", (type) => {
    const fields = readingsOf(type).map((reading): [string, ColumnPlan["reading"]] => [type, reading]);
    for (const count of [1, 3, 17, 150])
      expectRandomPlan(1 + types.indexOf(type) * 200 + count, fields, count);
  });

  it.each(types)("restores %s whose values are its words, alone and beside another field", (type) => {
    const width = widthOf(type);
    for (const stride of [width, width + 1, 2 * width]) {
      const original = noise(37 * stride, stride);
      const rest = stride === width ? [] : [{ offset: width, type: stride === 2 * width ? type : "u8" }];
      expectRestored(write(original, 0, stride, [{ offset: 0, type }, ...rest]), original);
    }
  });

  it.each([1, 2, 3, 4, 5, 6])("restores columns that are many spans long (seed %i)", (seed) => {
    const fields: Parameters<typeof randomColumns>[1] = [
      ["i16", "multiple"],
      ["u8", "steps"],
    ];
    expectRandomPlan(seed, fields, 9000);
  });

  it.each([1, 2, 3, 6, 7, 10, 11, 18, 19, 31, 32, 2047, 2049])("follows a term with a lag of %i", (lag) => {
    const original = pack(["i32"], [jitter(lag + 4200, 12, lag)]);
    const stretches = [
      { length: lag, shift: 0, bias: 0, weights: [] },
      { shift: 9, bias: -77, weights: [-301] },
    ];
    expectRestored(
      write(original, 0, 4, [{ offset: 0, type: "i32", terms: [[0, lag]], stretches }]),
      original,
    );
  });

  it.each([1, 2, 3, 4, 5, 6])("reads residuals of every size that precision %i allows", (precision) => {
    const most = Math.min(32, 2 ** (7 - precision) + precision);
    for (let bits = 1; bits <= most; bits++) {
      const original = pack(["i32"], [[-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, ...jitter(70, bits, bits)]]);
      expectRestored(write(original, 0, 4, [{ offset: 0, type: "i32", residuals: { precision } }]), original);
    }
  });

  it("takes a token too large for 32 bits as 0", () => {
    const written = write(Uint8Array.of(1, 0), 0, 1, [
      { offset: 0, type: "u8", residuals: { precision: 1 } },
    ]);
    written.streams[1].symbols[1] = 124;
    expectRestored(written, Uint8Array.of(1, 0));
  });
});

describe("samples", () => {
  it.each(goodNumbers)("$name decodes", ({ original, build }) => {
    expect(firstDifference(decompress(build()), original)).toBe(-1);
  });

  it.each(refusedNumbers)("$name is refused as $code", ({ file, code, message }) => {
    expect(() => decompress(file)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(message) }),
    );
  });

  it("has the bytes of the worked example", () => {
    const example = readFileSync("docs/format/numbers.md", "utf8").split("## A worked example")[1];
    const bytes = [...example.matchAll(/^\| `([0-9a-f ]+)`/gm)].map(([, hex]) => hex.replaceAll(" ", ""));
    expect(Buffer.from(goodNumbers[0].build()).toString("hex")).toContain(bytes.join(""));
    expect(bytes).toHaveLength(11);
  });
});
