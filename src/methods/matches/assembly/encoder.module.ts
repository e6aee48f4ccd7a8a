// The kernels of the encoder.

export { beginFastParse, parseFast } from "./greedy";
export { beginPaths, countLiterals, findPaths, followPath, pathBytes } from "./optimal";
export {
  beginDistances,
  beginPacking,
  chooseLowBits,
  lengthsEnd,
  literalsEnd,
  packDistances,
  packLastLiterals,
  packSequences,
  rawEnd,
  runsEnd,
  sequenceCount,
} from "./pack";
export { beginPricing, updatePrices } from "./prices";
export { beginHashing, beginParse, emit } from "./sequences";
export { tableBytes } from "./tables";
export { beginTree, listMatches } from "./tree";
