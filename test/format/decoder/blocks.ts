// docs/format.md, "Blocks".

import { adaptiveModel } from "./adaptive.js";
import { div, Reader } from "./reader.js";
import { check } from "./rules.js";
import { type Codec, type Model, readStream } from "./streams.js";
import { readContextMap, readTable } from "./tables.js";

export const BLOCK_KINDS = ["stored", "run", "order0", "repeat", "order1", "cross-plane", "adaptive"];

export interface Chunk {
  body: Reader;
  codec: Codec;
  met: Set<string>;
  /** What a repeat block would use. */
  latest?: Model;
}

interface Block {
  kind: string;
  length: number;
  lanes: number;
  /** The next higher plane, from the position at which this block starts. */
  higher?: Uint8Array;
}

export function readPlanes(chunk: Chunk, count: number, size: number) {
  const planes: Uint8Array[] = [];
  for (let p = count - 1; p >= 0; p--) {
    planes[p] = new Uint8Array(size);
    for (let at = 0; at < size; ) {
      const bytes = readBlock(chunk, size - at, p, planes[p + 1]?.subarray(at));
      planes[p].set(bytes, at);
      at += bytes.length;
    }
  }
  check(chunk.body.bitsLeft === 0, "after-planes");
  return planes;
}

function readBlock(chunk: Chunk, rest: number, plane: number, higher?: Uint8Array) {
  const { body, met } = chunk;
  const kind = BLOCK_KINDS[body.bits(3)];
  const hasLength = body.bits(1) === 1;
  const lanes = 2 ** body.bits(4);
  check(kind !== undefined, "block-kind");
  check(lanes <= (kind === "stored" || kind === "run" ? 1 : 32), "lanes");
  const length = hasLength ? body.varint() : rest;
  check(!hasLength || (length >= 1 && length < rest), "block-length");
  if (kind === "cross-plane") check(higher !== undefined, "no-higher-plane");
  if (kind === "adaptive") check(chunk.codec.accuracy !== undefined, "adaptive-codec");
  met.add(`block ${kind}`);

  if (kind === "stored") return body.bytes(length);
  if (kind === "run") return new Uint8Array(length).fill(body.byte());

  met.add(`codec ${chunk.codec.name}`).add(`lanes ${lanes}`);
  const isLast = plane === 0 && !hasLength;
  const content = new Reader(body.bytes(isLast ? body.bitsLeft / 8 : body.varint()), "content-ends");
  const model = readModel(chunk, content, { kind, length, lanes, higher });
  check(content.bits(content.bitsLeft % 8) === 0, "table-padding");
  chunk.latest = kind === "order0" || kind === "repeat" ? model : undefined;

  const symbols = readStream(content, chunk.codec, model, lanes, length);
  if (kind !== "order1") return symbols;
  const bytes = new Uint8Array(length);
  for (let i = 0; i < length; i++) bytes[order1Position(i, length, lanes)] = symbols[i];
  return bytes;
}

/** Which byte of an order-1 block symbol i is. */
export function order1Position(i: number, length: number, lanes: number) {
  const q = div(length, lanes);
  return i < q * lanes ? (i % lanes) * q + div(i, lanes) : i;
}

export const tablesFit = (tables: number, r: number, length: number) =>
  tables * Math.max(2 ** r, 256) <= Math.min(Math.max(512, 32 * length), 2 ** 18);

function readModel(chunk: Chunk, content: Reader, { kind, length, lanes, higher }: Block): Model {
  if (kind === "repeat") {
    check(chunk.latest !== undefined, "nothing-to-repeat");
    return chunk.latest;
  }

  const r = content.bits(4);
  check(r >= 5, "table-log");
  const map = kind === "order1" || kind === "cross-plane" ? readContextMap(content) : [0];
  const count = Math.max(...map) + 1;
  check(tablesFit(count, r, length), "table-budget");
  chunk.met.add(`table log ${r}`);

  if (kind === "adaptive") {
    check(r >= 9, "adaptive-table-log");
    const rate = content.bits(3);
    check(rate !== 0, "adaptive-rate");
    chunk.met.add(`rate ${rate}`);
    return adaptiveModel(r, rate);
  }
  const tables = Array.from({ length: count }, () => readTable(content, 2 ** r, chunk.met));
  if (kind === "order0") return { r, tableFor: () => tables[0] };
  if (kind === "cross-plane") return { r, tableFor: (i) => tables[map[higher[i]]] };
  return { r, tableFor: (i, symbols) => tables[map[i < lanes ? 0 : symbols[i - lanes]]] };
}
