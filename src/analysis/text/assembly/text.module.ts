import { METHOD_TABLES } from "../../../base/zones";
import { TABLES_END } from "./scanners";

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
} from "./cells";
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

export function tableBytes(): i32 {
  return TABLES_END - METHOD_TABLES;
}
