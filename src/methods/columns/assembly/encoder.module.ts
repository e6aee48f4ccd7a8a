import { METHOD_TABLES } from "../../../base/zones";
import { PRICING_END } from "./predict";

export {
  beginCells,
  cellsFound,
  dealCells,
  dealGaps,
  dropRareFields,
  endOfCell,
  fieldAt,
  fieldOfCell,
  fieldsFound,
  regularBytes,
  startOfCell,
} from "./found";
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
  leastOfThose,
  listNewWords,
  narrow,
  residualBits,
  slopeOf,
  subtract,
  symbolBits,
  symbolize,
  totalBits,
} from "./predict";
export {
  countLinesOfCode,
  prepareScanners,
  scanDelimited,
  scanFastq,
  scanJson,
  scanLog,
  scanSql,
  scanXml,
} from "./scanners";
export { hashOf, intern, totalLength, writeStrings } from "./strings";

export function tableBytes(): i32 {
  return PRICING_END - METHOD_TABLES;
}
