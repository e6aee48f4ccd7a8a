import { asBytes, type BinaryData, isBinaryData } from "../base/binary-data.js";
import { AnsError } from "../base/errors.js";
import { MAX_CHUNK } from "../base/zones.js";
import { decodeChunk } from "../container/chunk-decoder.js";
import { MAX_FRAME_HEADER, MAX_FRAMING } from "../container/format.js";
import { type ChunkHeader, FrameReader } from "../container/reader.js";
import { encodePiece, FrameWriter } from "../container/writer.js";
import {
  binaryData,
  type CompressOptions,
  type DecompressOptions,
  type Rules,
  resolveSettings,
  type Settings,
  startDecoding,
} from "./options.js";

export interface OutputOptions {
  /** Where to put the original, in place of a new array. Fails with `OUTPUT_LIMIT` if this is too short. */
  output?: BinaryData;
}

export const outputRules: Rules = { output: binaryData };

/** The output may be allocated at this many times the size of the input, or of what has been verified so far. */
const TRUSTED_GROWTH = 8;
/** No chunk but the last is shorter, under any options. */
const SHORTEST_CUT = 1 << 13;

/** A short array is quicker to make in the usual way. */
const WORTH_NOT_CLEARING = 1 << 16;

/** `willBeFilled` promises that nobody sees the array until all of it is written, so Node need not clear it. */
export function allocate(length: number, willBeFilled = false): Uint8Array<ArrayBuffer> {
  const { Buffer } = globalThis;
  // In a sandbox, Buffer may make arrays of a foreign class.
  const skipsClearing =
    willBeFilled && length >= WORTH_NOT_CLEARING && Buffer?.prototype instanceof Uint8Array;
  try {
    return skipsClearing ? new Uint8Array(Buffer.allocUnsafeSlow(length).buffer) : new Uint8Array(length);
  } catch (cause) {
    throw new AnsError("OUTPUT_LIMIT", `${length} bytes do not fit in one array; use a stream`, { cause });
  }
}

let spare: WeakRef<Uint8Array<ArrayBuffer>> | undefined;

/** Room to build a result in. Fresh pages cost a fault each, so it is reused until the collector takes it. */
function workspace(length: number): Uint8Array<ArrayBuffer> {
  const kept = spare?.deref();
  if (kept && kept.length >= length) return kept;
  // With room to spare, since one that is outgrown cannot be collected until the current task ends.
  const fresh = allocate(Math.max(length, Math.min(2 * length, 1 << 30)));
  spare = new WeakRef(fresh);
  return fresh;
}

/** The names and values of the latest options, in turn, and what they resolved to. */
let latest: { given: unknown[]; settings: Settings } | undefined;

/** Resolving options takes a good part of a short call, and most programs pass the same ones each time. */
function settingsFor(options: CompressOptions = {}): Settings {
  const isPlain = options !== null && Object.getPrototypeOf(options) === Object.prototype;
  if (!isPlain) return resolveSettings(options);
  const given: unknown[] = [];
  for (const name of Object.getOwnPropertyNames(options)) given.push(name, Reflect.get(options, name));
  if (latest?.given.length === given.length && latest.given.every((item, index) => item === given[index]))
    return latest.settings;
  const settings = resolveSettings(options);
  // An array may be changed before the next call, and a base or dictionary must not be kept from the collector.
  if (given.every((item) => typeof item !== "object")) latest = { given, settings };
  return settings;
}

/** Compresses `data` into one frame. */
export function compress(data: BinaryData, options?: CompressOptions): Uint8Array<ArrayBuffer> {
  const settings = settingsFor(options);
  const bytes = asBytes(data);
  const output = workspace(
    bytes.length + MAX_FRAME_HEADER + MAX_FRAMING * (2 + Math.floor(bytes.length / SHORTEST_CUT)),
  );
  let length = 0;
  for (const piece of new FrameWriter(settings, options).push(bytes, "end")) {
    const part = encodePiece(piece, settings);
    output.set(part, length);
    length += part.length;
  }
  const frame = allocate(length, true);
  frame.set(output.subarray(0, length));
  return frame;
}

/** The size of the chunks that can be found. A fault among them is left to be met in its turn, as a stream would. */
function announcedSize(bytes: Uint8Array, { maxOutputLength, range }: DecompressOptions): number {
  let size = 0;
  try {
    for (const { header } of new FrameReader(maxOutputLength, range).push(bytes))
      size += header.keepTo - header.keepFrom;
  } catch (error) {
    if (!(error instanceof AnsError)) throw error;
  }
  return size;
}

/** The length of the original, from the headers alone. Nothing is decoded, so damage within a chunk goes unseen. */
export function decompressedLength(data: BinaryData): number {
  const reader = new FrameReader();
  let length = 0;
  for (const { header } of reader.push(asBytes(data))) length += header.size;
  reader.end();
  return length;
}

/** A call that has all the data can count a range from its end. */
export function withRangeFromStart<Options extends DecompressOptions>(
  data: BinaryData,
  options: Options,
): Options {
  const range = options?.range;
  if (!range || !Number.isSafeInteger(range.start) || range.start >= 0) return options;
  return { ...options, range: { ...range, start: Math.max(0, decompressedLength(data) + range.start) } };
}

function overlap(one: Uint8Array, other: Uint8Array): boolean {
  const end = Math.min(one.byteOffset + one.length, other.byteOffset + other.length);
  return one.buffer === other.buffer && Math.max(one.byteOffset, other.byteOffset) < end;
}

/** The size that the original of `bytes` claims, and an array for it, or at least for its start. `first` is its first wanted chunk. */
export function roomFor(
  bytes: Uint8Array,
  options: DecompressOptions & OutputOptions,
  inputIsFixed = false,
  first?: ChunkHeader,
): [number, Uint8Array] {
  const { output: given } = options;
  // Reading the headers twice would be a third of the work for a small message.
  const isAll = first && first.position + first.totalSize === bytes.length;
  const size = isAll ? first.keepTo - first.keepFrom : announcedSize(bytes, options);
  // Headers are only claims, so memory is granted in proportion to the input, and then to what has been verified.
  const granted = Math.min(size, TRUSTED_GROWTH * Math.max(bytes.length, MAX_CHUNK));
  if (!given) return [size, allocate(granted, inputIsFixed)];
  const output = asBytes(given);
  if (output.length < size) {
    throw new AnsError(
      "OUTPUT_LIMIT",
      `the original has ${size} bytes, but output holds only ${output.length}`,
    );
  }
  const used = output.subarray(0, size);
  if (overlap(used, bytes))
    throw new AnsError("INVALID_OPTION", "output must not overlap the compressed data");
  if (isBinaryData(options.patchFrom) && overlap(used, asBytes(options.patchFrom)))
    throw new AnsError("INVALID_OPTION", "output must not overlap patchFrom");
  return [size, used];
}

/** Decompresses one frame, or several in a row. */
export function decompress(
  data: BinaryData,
  options?: DecompressOptions & { output?: undefined },
): Uint8Array<ArrayBuffer>;
/** Decompresses into `output`, and returns the part of it that was used. */
export function decompress(data: BinaryData, options: DecompressOptions & OutputOptions): Uint8Array;
export function decompress(data: BinaryData, given: DecompressOptions & OutputOptions = {}): Uint8Array {
  const options = withRangeFromStart(data, given);
  const { reader, restorer } = startDecoding(options, outputRules);
  const bytes = asBytes(data);
  // Another thread could rewrite the headers in shared memory, and leave the end of the output unwritten.
  const isFixed = bytes.buffer instanceof ArrayBuffer;
  let [size, length] = [0, 0];
  let output: Uint8Array | undefined;
  for (const { header, body } of reader.push(bytes)) {
    if (!output) [size, output] = roomFor(bytes, options, isFixed, header);
    const decoded = restorer.finish(header, decodeChunk(header, body));
    if (length + decoded.length > output.length) {
      const verified: Uint8Array = output.subarray(0, length);
      output = allocate(Math.min(size, TRUSTED_GROWTH * output.length));
      output.set(verified);
    }
    output.set(decoded, length);
    length += decoded.length;
  }
  reader.end();
  return output ?? roomFor(bytes, options)[1];
}
