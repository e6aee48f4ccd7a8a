// One module serves both directions, since a decoder runs the same model as its encoder.
export { codeBytes, startBytes } from "./bytes";
export {
  finishCoder,
  finishTrial,
  hasFailed,
  isDecoding,
  startCoder,
  startTrial,
  stepsWritten,
} from "./coder";
export { startEngine } from "./engine";
export { setWeights, startForecasts, takeForecasts } from "./forecast";
export { startMatches } from "./match";
export { codeSeries, countTokens, startSeries } from "./series";
export { startSlots } from "./slots";
