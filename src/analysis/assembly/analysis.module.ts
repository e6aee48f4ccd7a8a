export { addLagCosts } from "./autocorrelation";
export { extendBack, extendForward, trainModel } from "./regions";
export { beginSample, dropLongRuns, literalsEnd, sampleRepeats, tokensEnd, windowsSeen } from "./repeats";
export {
  closestLag,
  compareMarks,
  deepestDip,
  gatherBytes,
  markRises,
  nearestLevel,
  packRises,
  stencilBits,
} from "./rows";
export { firstZero, lastZero, textShare } from "./text";
export { floatPlaces, looksLikeNumbers } from "./windows";
