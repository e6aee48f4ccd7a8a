// "ans-codec": nothing here imports from Node, so the same code runs in browsers.

export type { FlushOptions } from "./api/live.js";
export { compress, decompress, decompressedLength, type OutputOptions } from "./api/one-shot.js";
export type { CompressOptions, DecompressOptions } from "./api/options.js";
export { type TrainOptions, train } from "./api/train.js";
export { AnsCompressionStream, AnsDecompressionStream } from "./api/web-streams.js";
export type { BinaryData } from "./base/binary-data.js";
export { AnsError, type AnsErrorCode } from "./base/errors.js";
export type { LongNumberType, NumberType, NumpyType } from "./base/number-types.js";
export type { ByteRange } from "./container/reader.js";
export type { CodecName, Shuffle } from "./entropy/codecs/index.js";
export { Dictionary } from "./history/dictionary.js";
export type { ModelName } from "./methods/settings.js";
export { type Stats, type StatsOptions, type Sweep, stats } from "./stats/collector.js";
export type { ColumnKind, ColumnStats } from "./stats/columns.js";
export type { Estimate } from "./stats/estimates.js";
export type { CopyStats } from "./stats/far-repeats.js";
export type { CodecStats } from "./stats/ledger.js";
export type { StreamStats } from "./stats/streams.js";
