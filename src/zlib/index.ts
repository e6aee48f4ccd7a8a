// "ans-codec/zlib": shaped like node:zlib's brotli functions, with Buffers, strings and callbacks.
export { AnsError, type AnsErrorCode } from "../base/errors.js";
export {
  ansCompress,
  ansCompressSync,
  ansDecompress,
  ansDecompressSync,
  type Callback,
  type Info,
  type InputType,
} from "./calls.js";
export type { ZlibOptions } from "./options.js";
export {
  type AnsCompressOptions,
  type AnsDecompressOptions,
  type AnsStream,
  createAnsCompress,
  createAnsDecompress,
} from "./streams.js";
