// "ans-codec/node": calls and Transform streams that use every core, and keep slow work off the event loop.
export { AnsError, type AnsErrorCode } from "../base/errors.js";
export {
  type CompressAsyncOptions,
  compressAsync,
  type DecompressAsyncOptions,
  decompressAsync,
} from "./calls.js";
export {
  type CompressStream,
  type CompressStreamOptions,
  createCompressStream,
  createDecompressStream,
  type DecompressStreamOptions,
} from "./streams.js";
