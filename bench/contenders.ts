// Everything that the benchmark times in memory. Ours is the built package, called as a user would.
import assert from "node:assert/strict";
import { constants, deflateRawSync, inflateRawSync } from "node:zlib";
import { type CompressOptions, compress, decompress } from "ans-codec";
import { fastestSeconds } from "../src/stats/timing.js";
import { type Measurement, measurePeer, PEERS } from "./peers.js";

export interface Sample {
  name: string;
  path: string;
  bytes: Uint8Array;
}

export interface Contender {
  name: string;
  family: "ans" | "native" | "zlib";
  measure(sample: Sample, seconds: number): Measurement;
}

type Convert = (bytes: Uint8Array) => Uint8Array;

function inProcess(name: string, family: Contender["family"], encode: Convert, decode: Convert): Contender {
  return {
    name,
    family,
    measure({ bytes }, seconds) {
      let [packed, restored] = [bytes, bytes];
      const encodeTime = fastestSeconds(() => {
        packed = encode(bytes);
      }, seconds);
      const decodeTime = fastestSeconds(() => {
        restored = decode(packed);
      }, seconds);
      assert(Buffer.compare(restored, bytes) === 0, `${name}: the round trip differs`);
      const megabytes = bytes.length / 1e6;
      return { bytes: packed.length, encodeMBs: megabytes / encodeTime, decodeMBs: megabytes / decodeTime };
    },
  };
}

const ans = (name: string, options: CompressOptions): Contender =>
  inProcess(name, "ans", (bytes) => compress(bytes, { checksum: false, ...options }), decompress);

const zlib = (name: string, strategy: number): Contender =>
  inProcess(name, "zlib", (bytes) => deflateRawSync(bytes, { strategy }), inflateRawSync);

export const contenders: Contender[] = [
  ...PEERS.map(
    (name): Contender => ({
      name,
      family: "native",
      measure: ({ path }, seconds) => measurePeer(name, path, seconds),
    }),
  ),
  ans("-1", { level: 1 }),
  ans("-1 rans", { level: 1, codec: "rans" }),
  ans("-1 rans-standard", { level: 1, codec: "rans-standard" }),
  ans("order0", { model: "order0" }),
  ans("adaptive", { model: "adaptive" }),
  ans("-3", { level: 3 }),
  ans("default", { checksum: true }),
  ans("-7", { level: 7 }),
  ans("-9", { level: 9 }),
  zlib("zlib Huffman", constants.Z_HUFFMAN_ONLY),
  zlib("zlib -6", constants.Z_DEFAULT_STRATEGY),
];
