// Kosolobov, "Efficiency of ANS Entropy Encoders", arXiv:2201.02514, in plain TypeScript. Sections, equations and
// theorems in this folder carry the paper's numbers. It is written to be read, and to check the fast kernels.
export { AnsError, type AnsErrorCode } from "../../base/errors.js";
export { adaptiveModel } from "./adaptive.js";
export { boundBits, entropyBits, modelBits } from "./bounds.js";
export type { Coder } from "./coder.js";
export { decodeInterleaved, encodeInterleaved, type FrequenciesAt } from "./interleaved.js";
export { type LowerBoundExample, lowerBoundExample } from "./lower-bound.js";
export { type SeveralSymbols, severalSymbolsTable } from "./several-symbols.js";
export { type Shuffle, shuffles, spread } from "./shuffles.js";
export { decode, encode } from "./single-state.js";
