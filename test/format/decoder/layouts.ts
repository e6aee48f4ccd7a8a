// docs/format.md, "Chunks": the body of a coded chunk, and its three layouts.

import { type Chunk, readPlanes } from "./blocks.js";
import { div, Reader } from "./reader.js";
import { check } from "./rules.js";
import { codecOf } from "./streams.js";

export function readBody(bytes: Uint8Array, layout: string, size: number, met: Set<string>) {
  const body = new Reader(bytes, "body-ends");
  const chunk = { body, codec: codecOf(body.byte()), met };
  if (layout === "records") return readRecords(chunk, size);
  if (layout === "packed") return readPacked(chunk, size);
  return readPlanes(chunk, 1, size)[0];
}

function readRecords(chunk: Chunk, size: number) {
  const { body, met } = chunk;
  const stride = body.bits(4) + 1;
  const offset = body.bits(4);
  const word = body.byte();
  check(word <= 8, "word-size");
  check(size >= offset + stride, "no-record");
  check(offset < stride, "record-offset");
  check(word === 0 || stride % word === 0, "word-stride");
  met.add(`word ${word}`);
  if (offset > 0) met.add("record offset");

  const head = body.bytes(offset);
  const tail = body.bytes((size - offset) % stride);
  const count = div(size - offset, stride);
  const planes = readPlanes(chunk, stride, count);
  const records = new Uint8Array(count * stride);
  for (let p = 0; p < stride; p++) {
    for (let i = 0; i < count; i++) records[i * stride + p] = planes[p][i];
  }
  if (word > 0) addDifferences(records, stride, word);
  return Buffer.concat([head, records, tail]);
}

export const wordAt = (bytes: Uint8Array, at: number, word: number) =>
  bytes.subarray(at, at + word).reduceRight((value, byte) => 256n * value + BigInt(byte), 0n);

/** Stores `value` modulo 2^(8 × `word`). */
export function setWord(bytes: Uint8Array, at: number, word: number, value: bigint) {
  for (let i = 0; i < word; i++) bytes[at + i] = Number((value >> BigInt(8 * i)) & 255n);
}

function addDifferences(records: Uint8Array, stride: number, word: number) {
  for (let at = stride; at < records.length; at += word) {
    const z = wordAt(records, at, word);
    const difference = z % 2n === 0n ? z / 2n : -(z + 1n) / 2n;
    setWord(records, at, word, wordAt(records, at - stride, word) + difference);
  }
}

export const indexWidth = (entries: number) => (entries <= 2 ? 1 : entries <= 4 ? 2 : 4);

function readPacked(chunk: Chunk, size: number) {
  const entries = chunk.body.byte();
  check(entries >= 2 && entries <= 16, "alphabet-size");
  const alphabet = chunk.body.bytes(entries);
  const w = indexWidth(entries);
  chunk.met.add(`index width ${w}`);
  const indices = new Reader(readPlanes(chunk, 1, div(size * w + 7, 8))[0], "body-ends");
  return new Uint8Array(size).map(() => alphabet[indices.bits(w)] ?? 0);
}
