export { bitPosition, readField, readGamma, startBits } from "./bit-reader";
export { patchEscapes, readPairTable } from "./pair-reader";
export { readContextMap, readTable } from "./table-reader";
