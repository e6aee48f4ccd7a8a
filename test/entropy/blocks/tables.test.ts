import { describe, expect, it } from "vitest";
import { AnsError } from "../../../src/base/errors.js";
import { allocate, bytesOf, copyIn, heap, heap16, withMemory } from "../../../src/base/memory.js";
import { BitReader } from "../../../src/entropy/blocks/bit-reader.js";
import { Reader } from "../../format/decoder/reader.js";
import { Fault } from "../../format/decoder/rules.js";
import { readContextMap, readTable } from "../../format/decoder/tables.js";
import { Bits } from "../../format/writer/bits.js";
import { writeContextMap, writeTable } from "../../format/writer/tables.js";
import { geometric } from "../../inputs.js";

/** The bytes, each of their beginnings, and each with one bit flipped. */
function* damaged(bytes) {
  for (let length = 0; length <= bytes.length; length++) yield bytes.slice(0, length);
  for (let bit = 0; bit < 8 * bytes.length; bit++)
    yield bytes.with(bit >> 3, bytes[bit >> 3] ^ (1 << (bit & 7)));
}

/** What `read` gives, or the message that refuses it, when `stale` bytes follow the data. */
function byKernel(bytes, stale, read) {
  return withMemory(0, () => {
    const { address } = copyIn([...bytes, ...new Array(4096).fill(stale)]);
    try {
      return read(new BitReader(bytesOf({ address, length: bytes.length })), allocate(512));
    } catch (error) {
      if (error instanceof AnsError) return error.message;
      throw error;
    }
  });
}

function bySecondDecoder(bytes, read) {
  try {
    return read(new Reader(Uint8Array.from(bytes), "content-ends"));
  } catch (error) {
    if (error instanceof Fault) return expect.stringMatching(/^damaged data/);
    throw error;
  }
}

function expectAgreement(whole, fast, plain) {
  expect(bySecondDecoder(whole, plain)).toHaveLength(256);
  for (const bytes of damaged(whole)) {
    const result = byKernel(bytes, 0, fast);
    expect(result).toEqual(bySecondDecoder(bytes, plain));
    for (const stale of [0x55, 0xff]) expect(byKernel(bytes, stale, fast)).toEqual(result);
  }
}

describe("the kernels read what the second decoder reads, whatever follows the block", () => {
  it.each([
    { tableLog: 5, ratio: 0.5 },
    { tableLog: 11, ratio: 0.9, smooth: true },
    { tableLog: 12, ratio: 0.8, exact: true, unused: [100, 254, 255] },
    { tableLog: 15, ratio: 0.3, exact: true, smooth: true },
    { tableLog: 15, ratio: 0.3, levelOf: (_, symbol) => (symbol % 2 ? 1 : 4096) },
  ])("in a table: %j", ({ tableLog, ratio, ...style }) => {
    const bits = new Bits();
    writeTable(bits, [...geometric(4000, ratio)], 1 << tableLog, style);
    const fast = (reader, target) => {
      reader.readTable(target, tableLog);
      return [...heap16.subarray(target / 2, target / 2 + 256)];
    };
    expectAgreement(bits.bytes(), fast, (reader) => readTable(reader, 1 << tableLog, new Set()));
  });

  it("in a context map", () => {
    const bits = new Bits();
    const tables = [0, 1, 0, 2, 1, 3, 4, 2];
    writeContextMap(
      bits,
      [1, 2, 5, 8, 16, 32, 64, 128].map((contexts, i) => [tables[i], contexts]),
    );
    const fast = (reader, target) => {
      const count = reader.readContextMap(target);
      const map = [...heap.subarray(target, target + 256)];
      expect(count).toBe(Math.max(...map) + 1);
      return map;
    };
    expectAgreement(bits.bytes(), fast, readContextMap);
  });
});
