import type { Analysis } from "../../../analysis/index.js";
import { findRepeats, SHORTEST_SAMPLED } from "../../../analysis/repeats.js";
import { varint } from "../../../base/bytes.js";
import { allocate, heap, type Span } from "../../../base/memory.js";
import { codecFor } from "../../../entropy/codecs/index.js";
import { FILTER_SHIFT } from "../../../transforms/branches/filter.js";
import { NO_FILTER } from "../../../transforms/branches/format.js";
import { encodeColumns } from "../../../transforms/numbers/encoder/columns.js";
import { recordsOf } from "../../../transforms/numbers/encoder/find-layout.js";
import {
  edgesOf,
  hasHints,
  type NumberPlan,
  planWithHints,
  planWithoutHints,
} from "../../../transforms/numbers/encoder/plan.js";
import { writeHeader } from "../../../transforms/numbers/encoder/write-header.js";
import type { Candidate, Encoder, Encoding, Estimate } from "../../encoder.js";
import type { MethodSettings } from "../../settings.js";
import { codeBytes, writeByteModel } from "../bytes.js";
import { modelKinds } from "../engine.js";
import { kernels } from "../generated/mixing.js";
import { SeriesCoder, toSeries } from "../series.js";
import { planBytes } from "./byte-planner.js";
import { planSeries } from "./series-planner.js";

/** The least k that wastes under 0.01%: see docs/theory.md. */
export const DEFAULT_ACCURACY = 4;

/** Nanoseconds a byte. */
const TIME = 1000;
/** What it takes to describe a model of bytes. */
const MODEL_BITS = 200;
/** If the whole input is repeats, the model of bytes may beat its estimate by this share. */
const ERROR_MARGIN = 0.6;
/** The size that mixing usually reaches, as a share of the estimates for matches, for literals and for residuals. */
const OF_MATCHES = 0.5;
const OF_LITERALS = 0.98;
const OF_RESIDUALS = { series: 0.85, grid: 0.72 };
/** A shorter record needs no context of its own, since the last few bytes already include the record before. */
const SHORTEST_RECORD = 3;
const WIDEST_PIXEL = 4;
/** The model of bytes uses the record size that was found only if the numbers' estimate is at most this many times its own. */
const CREDIBLE = 2.4;

/** Runs the model, and returns its fields. */
type RunModel = () => Encoding & { filter?: number };

/** Spans that outgrow the input are cut short, which does no harm, since the plan then loses. */
function encodeWith(
  kind: (typeof modelKinds)[number],
  model: RunModel,
  { length }: Span,
  accuracy: number,
): Encoding {
  const start = allocate(length);
  kernels.startCoder(start, length, accuracy, -1);
  const { fields, streams, filter = NO_FILTER } = model();
  const spans = heap.subarray(start, kernels.finishCoder());
  return {
    codec: codecFor({ codec: "rans", accuracy }),
    fields: [
      [modelKinds.indexOf(kind) | (filter << FILTER_SHIFT)],
      ...fields,
      varint(kernels.stepsWritten()),
      varint(spans.length),
      spans,
    ],
    streams,
  };
}

export function mixBytes(input: Analysis, stride: number, accuracy: number): Encoding {
  const run: RunModel = () => {
    const { bytes, model, filter } = planBytes(input, stride);
    codeBytes(bytes, model);
    return { fields: [writeByteModel(model)], streams: [], filter };
  };
  return encodeWith("bytes", run, input, accuracy);
}

export function mixNumbers(input: Span, plan: NumberPlan, accuracy: number): Encoding {
  const run = (): Encoding => {
    const records = recordsOf(input, plan);
    const coder = new SeriesCoder(records.count, plan.row);
    const columns = encodeColumns(plan, records.count, ({ values, count, predictor, perRecord }) => {
      const numbers = { source: values, count, predictor, perRecord };
      const model = planSeries(numbers, coder);
      coder.code(numbers, model);
      return model && toSeries(model);
    });
    return { fields: writeHeader({ ...plan, columns }), streams: [edgesOf(input, records)] };
  };
  return encodeWith("numbers", run, input, accuracy);
}

function expectedOfBytes(input: Analysis, { effort }: MethodSettings): Estimate {
  const { covered, matchBits, literalBits } = input.fact(findRepeats, effort);
  // Binary data with no repeats is the slowest for this model, which does no better on it than plain tables do.
  const ofLiterals = (input.isText ? OF_LITERALS : 1) * (1 - covered / 2);
  const bits = (OF_MATCHES * matchBits + ofLiterals * literalBits) * input.length + MODEL_BITS;
  return { bits, errorMargin: ERROR_MARGIN * covered * covered, time: TIME };
}

/** The distance at which the model of bytes looks back: a row of a picture, or a record. */
function recordOf({ stride, row }: NumberPlan): number {
  if (row > 0 && stride <= WIDEST_PIXEL) return stride * row;
  return stride < SHORTEST_RECORD ? 0 : stride;
}

export const encoder: Encoder = {
  candidates(input, settings) {
    const { accuracy = DEFAULT_ACCURACY, search } = settings;
    if (!search.mixing) return [];
    const [fit] = search.numbers;
    const numbers = fit && input.fact(hasHints(input.hints) ? planWithHints : planWithoutHints, fit);
    const expected = input.length < SHORTEST_SAMPLED ? undefined : expectedOfBytes(input, settings);
    const isCredible = numbers && (!expected || numbers.bits <= CREDIBLE * expected.bits);
    const encode = () => mixBytes(input, isCredible ? recordOf(numbers) : 0, accuracy);
    const bytes: Candidate = expected
      ? { type: "plan", ...expected, encode }
      : { type: "unestimated", encode };
    if (!numbers) return [bytes];
    const bits = OF_RESIDUALS[numbers.row > 0 ? "grid" : "series"] * numbers.bits;
    return [bytes, { type: "plan", bits, time: TIME, encode: () => mixNumbers(input, numbers, accuracy) }];
  },
};
