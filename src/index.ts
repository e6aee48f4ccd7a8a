// "ans-codec": nothing here imports from Node, so the same code runs in browsers.

export type { BinaryData } from "./binary-data.js";
export type { CodecName, Shuffle } from "./codecs/index.js";
export { compress, decompress } from "./container/one-shot.js";
export type { CompressOptions, DecompressOptions } from "./container/options.js";
export { AnsCompressionStream, AnsDecompressionStream } from "./container/web-streams.js";
export { AnsError, type AnsErrorCode } from "./errors.js";
export type { ModelName } from "./model/settings.js";
export { type Stats, type StatsOptions, type Sweep, stats } from "./stats/collector.js";
export type { CodecStats } from "./stats/ledger.js";
