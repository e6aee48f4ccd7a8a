// From a plan to the columns of a header. How each series is coded is left to the method.
import { type Address, allocate, scoped } from "../../../base/memory.js";
import type { Column, Halves, Predictor, Series } from "../format.js";
import { type NumberPlan, targetColumn } from "./plan.js";
import { predict } from "./stretches.js";
import type { HalfColumns } from "./values.js";

/** A series that is ready to be coded. */
export interface Uncoded {
  count: number;
  /** Whether it has a number for each record, as the entries of a dictionary do not. */
  perRecord: boolean;
  /** What is left after prediction. They are overwritten by those of the next column. */
  residuals: Address;
  /** The numbers before prediction. Without a predictor, they are the same as the residuals. */
  values: Address;
  predictor?: Predictor;
}

/** Calls `code` for each series, in the order of the format. It returns undefined for a series of zeros. */
export function encodeColumns(
  plan: NumberPlan,
  count: number,
  code: (series: Uncoded) => Series | undefined,
): Column[] {
  const residuals = allocate(4 * count);
  const codeHalves = ([low, high]: HalfColumns, count: number, perRecord: boolean): Halves => {
    const codeHalf = (values: Address) =>
      values ? code({ count, perRecord, residuals: values, values }) : undefined;
    return [codeHalf(low), codeHalf(high)];
  };
  return plan.columns.map(({ field, mode, prediction, values, ...column }, index): Column => {
    const entries = codeHalves(column.entries, "size" in mode ? mode.size : 0, false);
    const target = () => targetColumn(plan.columns, index, count);
    const predictor = scoped(() => predict(target(), prediction, plan.search, residuals));
    const coded = code({ count, perRecord: true, residuals, values, predictor });
    const corrections = codeHalves(column.corrections, count, true);
    return { field, mode, entries, predictor, residuals: coded, corrections };
  });
}
