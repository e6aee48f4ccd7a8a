// Each scanner adds the cells of one kind of text to the list in cells.ts. It takes any bytes, in linear time. If it
// misreads them, only the size suffers, since all that lies between the cells is kept too.
import { METHOD_TABLES } from "../../../base/zones";
import { beginCells } from "./cells";
import { forgetCycle } from "./lists";
import { PATHS_END } from "./markup";

export {
  dropRareFields,
  endOfCell,
  fieldAt,
  fieldOfCell,
  fieldsFound,
  sortCells,
  sortGaps,
  startOfCell,
} from "./cells";
export { prepareClasses } from "./characters";
export { priceCells, priceMatches } from "./costs";
export { scanFastq, scanLog } from "./lines";
export { measureCycle } from "./lists";
export { scanJson, scanSql, scanXml } from "./markup";
export { countPairs } from "./strings";
export { countEdges, measureRows, scanCycle, scanDelimited, scanFixed } from "./tables";

export function tableBytes(): i32 {
  return PATHS_END - METHOD_TABLES;
}

/** There is room for `most` cells at `cells`, and for fewer than 2^fieldLog fields. */
export function beginScan(input: i32, cells: i32, most: i32, fieldLog: i32): void {
  forgetCycle();
  beginCells(input, cells, most, fieldLog);
}
