export { ransBuildDecoder, ransDecode } from "./rans-decoder";
export { buildLookup as standardBuildDecoder } from "./rans-lookup";
export { standardDecode } from "./rans-standard";
export { shuffle } from "./shuffles";
export { beginReading, configure, finishReading, usePairs } from "./stream";
export { tansBuildDecoder, tansDecode } from "./tans-decoder";
