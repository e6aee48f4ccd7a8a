import { METHOD_TABLES } from "../../../../base/zones";
import { PRICING_END } from "./predict";

export { isLetters, joinCells, listLetters, matchLetters, narrowUnits, unitsWritten } from "./characters";
export { emptyTagged, matchCells, untagged } from "./patterns";
export {
  align,
  beginPricing,
  cellsBefore,
  centreOf,
  countIds,
  countRecalled,
  differences,
  greatestOf,
  lastLeast,
  narrow,
  residualBits,
  slopeOf,
  subtract,
  symbolBits,
  symbolize,
  totalBits,
} from "./predict";
export { splitCommonest } from "./runs";
export {
  countDistinct,
  intern,
  mergeCells,
  pickCells,
  sharedBytes,
  totalLength,
  writeStrings,
} from "./strings";

export function tableBytes(): i32 {
  return PRICING_END - METHOD_TABLES;
}
