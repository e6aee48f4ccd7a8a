// Dictionaries and their files; see "Dictionaries" in docs/format/history.md.
import { asBytes, type BinaryData } from "../base/binary-data.js";
import { ByteReader } from "../base/bytes.js";
import { Digest } from "../base/digest/index.js";
import { corrupt, unsupported } from "../base/errors.js";
import { MAX_CONTENT, TABLES } from "./format.js";
import { type InitialState, initialState } from "./history.js";
import { TableSet } from "./tables.js";

export const MAGIC = [0x89, 0x41, 0x4e, 0x44];
export const VERSION = 1;
/** The magic number, the version and the checksum. */
export const HEADER_BYTES = 9;
/** A file stores each count as one of this many levels, two to an octave. */
export const LEVELS = 16;

/** The count that a level stands for. */
export const countAt = (level: number): number => (4 + 2 * (level & 1)) << (level >> 1);

export function readTables(reader: ByteReader): TableSet {
  const model = TableSet.blank().fork();
  for (let number = -1, step = reader.varint(); step > 0; step = reader.varint()) {
    number += step;
    if (number >= TABLES) throw corrupt("a dictionary has a table out of range");
    const table = model.own(number);
    for (let left = reader.varint(), symbol = -1; left > 0; left--) {
      const entry = reader.varint();
      symbol += 1 + Math.floor(entry / LEVELS);
      if (symbol >= table.symbols) throw corrupt("a dictionary has a symbol out of range");
      table.add(symbol, countAt(entry % LEVELS));
    }
    model.build(number);
  }
  return model;
}

function readTrained(file: Uint8Array): InitialState {
  if (file.length < HEADER_BYTES) throw corrupt("a dictionary is cut short");
  const version = file[MAGIC.length];
  if (version !== VERSION) throw unsupported(`dictionary version ${version}`);
  const rest = file.subarray(HEADER_BYTES);
  const checksum = new DataView(file.buffer, file.byteOffset).getInt32(MAGIC.length + 1, true);
  if (new Digest().add(rest).checksum !== checksum) throw corrupt("a dictionary fails its checksum");
  const reader = new ByteReader(rest, "a dictionary ends inside its tables");
  const model = readTables(reader);
  if (reader.remaining > MAX_CONTENT) throw corrupt("a dictionary has too much content");
  return initialState(reader.take(reader.remaining).slice(), model);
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
      : initialState(file.slice(-MAX_CONTENT), TableSet.blank());
    this.id = new Digest().add(file).checksum >>> 0;
    Reflect.defineProperty(this, START, { value: start });
  }
}

export function initialStateOf(dictionary: Dictionary): InitialState {
  return Reflect.get(dictionary, START);
}

export function isDictionary(value: unknown): value is Dictionary {
  return typeof value === "object" && value !== null && START in value;
}

/** For an option that takes either. */
export function prepared(given: Dictionary | BinaryData): Dictionary {
  return isDictionary(given) ? given : new Dictionary(given);
}
