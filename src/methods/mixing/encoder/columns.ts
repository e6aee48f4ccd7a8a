// Coding the columns that the method `numbers` has planned, with its predictors.
import { allocate, type Span, scoped } from "../../../base/memory.js";
import { recordsOf } from "../../../transforms/numbers/encoder/find-layout.js";
import { type NumberPlan, subjectOf } from "../../../transforms/numbers/encoder/plan.js";
import { predict } from "../../../transforms/numbers/encoder/stretches.js";
import type { HalfColumns } from "../../../transforms/numbers/encoder/values.js";
import type { Column, Halves, Header, Series } from "../../../transforms/numbers/format.js";
import { type Numbers, SeriesCoder, toSeries } from "../series.js";
import { planSeries } from "./series-planner.js";

export function encodeRecords(chunk: Span, plan: NumberPlan): Header {
  const { count } = recordsOf(chunk, plan);
  const coder = new SeriesCoder(count, plan.row);
  const encode = (numbers: Numbers): Series | undefined => {
    const model = planSeries(numbers, coder);
    coder.code(numbers, model);
    return model && toSeries(model);
  };
  const halves = ([low, high]: HalfColumns, count: number, perRecord: boolean): Halves => [
    low ? encode({ source: low, count, perRecord }) : undefined,
    high ? encode({ source: high, count, perRecord }) : undefined,
  ];
  const columns = plan.columns.map(({ field, mode, prediction, values, ...column }, index): Column => {
    const entries = halves(column.entries, "size" in mode ? mode.size : 0, false);
    const predictor = scoped(() =>
      predict(subjectOf(plan.columns, index, count), prediction, plan.search, allocate(4 * count)),
    );
    const residuals = encode({ source: values, count, predictor, perRecord: true });
    return {
      field,
      mode,
      entries,
      predictor,
      residuals,
      corrections: halves(column.corrections, count, true),
    };
  });
  return { ...plan, columns };
}
