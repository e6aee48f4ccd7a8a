export { closestCluster, priceCluster } from "./clusters";
export { codedBits, crossBits, mergedBits, roundedBits } from "./costs";
export {
  addCounts,
  countBytes,
  countInContexts,
  countPairs,
  countSegments,
  distinctSymbols,
  subtractCounts,
  totalCount,
} from "./counts";
export { countWords, listPairs, scalePairs, writePairTable } from "./pair-fitter";
export { bitsInContext, countSample, entriesMet, order0Bits } from "./sample";
export { expand, listSymbols, makeExact, quantize } from "./table-levels";
export { writeContextMap, writeField, writeTable } from "./table-writer";
