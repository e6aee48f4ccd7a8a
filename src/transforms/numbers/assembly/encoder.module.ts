export { log2 } from "../../../base/assembly/vectors";
export { spreadScales, sumNeighbours } from "./contexts";
export { lookedUp, multiples, promoted, realOf, scaled } from "./modes";
export {
  extrapolate,
  gatherFeature,
  magnitudeBits,
  multiplyRows,
  sampleResiduals,
  sampleValues,
  takeResiduals,
  tameOutliers,
  toDoubles,
  weigh,
} from "./moments";
export {
  indexWords,
  renumber,
  takeCorrections,
  takeSteps,
  toMultiples,
  toScaled,
  toSingles,
} from "./quantize";
export { packRawBits } from "./raw-bits";
export { sweep } from "./regression";
export { commonFactor, correlation, roughBits, surveyWords } from "./survey";
export { findFrequent, settle, tally } from "./tally";
export { offsetValues } from "./terms";
export { frequentSlot, markFrequentValues, measureScales, tokenize } from "./tokenize";
export { buildTokenTable } from "./tokens";
export { readWideWords, readWords, widen } from "./words";
