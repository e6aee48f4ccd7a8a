// Dictionaries and their files; see "Dictionaries" in docs/format/history.md.
import { asBytes, type BinaryData } from "../binary-data.js";
import { ByteReader } from "../blocks/bytes.js";
import { Digest } from "../container/digest.js";
import { corrupt, unsupported } from "../errors.js";
import { MAX_CONTENT, TABLES } from "./format.js";
import type { Start } from "./history.js";
import { Model } from "./model.js";

export const MAGIC = [0x89, 0x41, 0x4e, 0x44];
export const VERSION = 1;
/** The magic number, the version and the checksum. */
export const HEADER_BYTES = 9;
export const MAX_LEVEL = 15;

/** The count that a level stands for. */
export const countAt = (level: number): number => ((2 + (level & 1)) << (level >> 1)) * 2;

export function readModel(reader: ByteReader): Model {
  const model = Model.blank().fork();
  for (let number = reader.varint() - 1; number >= 0; ) {
    if (number >= TABLES) throw corrupt("a dictionary has a table out of range");
    const { symbols } = model.table(number);
    for (let left = reader.varint(), symbol = -1; left > 0; left--) {
      const entry = reader.varint();
      symbol += 1 + Math.floor(entry / 16);
      if (symbol >= symbols) throw corrupt("a dictionary has a symbol out of range");
      model.add(number, symbol, countAt(entry % 16));
    }
    model.build(number);
    const step = reader.varint();
    number = step === 0 ? -1 : number + step;
  }
  return model;
}

function readTrained(file: Uint8Array): Start {
  if (file.length < HEADER_BYTES) throw corrupt("a dictionary is cut short");
  const version = file[MAGIC.length];
  if (version !== VERSION) throw unsupported(`dictionary version ${version}`);
  const rest = file.subarray(HEADER_BYTES);
  const checksum = new DataView(file.buffer, file.byteOffset).getInt32(MAGIC.length + 1, true);
  if (new Digest().add(rest).checksum !== checksum) throw corrupt("a dictionary fails its checksum");
  const reader = new ByteReader(rest);
  const model = readModel(reader);
  if (reader.remaining > MAX_CONTENT) throw corrupt("a dictionary has too much content");
  return { model, content: reader.take(reader.remaining).slice() };
}

// `import`, `require` and each bundle load copies of this file, and each reads the others' dictionaries.
const START = Symbol.for("ans-codec.Dictionary");

/** Bytes and tables for small messages to start from, prepared once for any number of calls. */
export class Dictionary {
  /** The number by which a frame names it: a 32-bit hash of its bytes. */
  readonly id: number;

  /** Takes what `train` made, or any other bytes as plain content, of which the last 4 MiB are used. */
  constructor(bytes: BinaryData) {
    const file = asBytes(bytes);
    const start = MAGIC.every((byte, index) => file[index] === byte)
      ? readTrained(file)
      : { model: Model.blank(), content: file.slice(-MAX_CONTENT) };
    this.id = new Digest().add(file).checksum >>> 0;
    Reflect.defineProperty(this, START, { value: start });
  }
}

export function startOf(dictionary: Dictionary): Start {
  return Reflect.get(dictionary, START);
}
