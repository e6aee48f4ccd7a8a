export { findBoundary, middleStart, trainModel } from "./boundary";
export { closeness, closenessByLag, closenessByPhase, closestLag, ranked } from "./closeness";
export { countCrossings } from "./crossings";
