export { spreadScales, sumNeighbours } from "./contexts";
export { expand } from "./expand";
export { accumulate, correct, lookedUp, multiples, promoted, scaled } from "./modes";
export { restoreValues } from "./recurrence";
export { offsetValues } from "./terms";
export { buildTokenTable } from "./tokens";
export { narrow, writeWideWords, writeWords } from "./words";
