// The kernels that find far copies.

export { matchLength } from "../../base/assembly/strings";
export { listAnchors } from "./anchors";
export { countDifferences, extend, findEqualRun, stoppedEarly, subtract } from "./compare";
