// Text as columns: the values of each field go together, to whichever method suits them.
import type { Analysis } from "../../analysis/index.js";
import { varint } from "../../blocks/bytes.js";
import type { Stream } from "../../blocks/stream.js";
import { gather } from "../../kernels/memory.js";
import { sum } from "../../lists.js";
import type { Encoder, Encoding, Plan, Select, Selection } from "../method.js";
import { BY_TAPE, PART, STREAM } from "./format.js";
import { type ColumnPlan, planColumns } from "./plan.js";
import { findSyntax, type Syntax } from "./syntax.js";
import { tapeContexts } from "./tape-contexts.js";

const SHORTEST_INPUT = 1 << 12;
const TIME = 6;
/** Its estimate is rough. */
const DOUBT = 0.35;

export function syntaxFor(input: Analysis, insists: boolean): Syntax | undefined {
  return input.fact(findSyntax) ?? (insists ? { name: "log" } : undefined);
}

function encode({ stored, sources }: ColumnPlan, select: Select): Encoding {
  const fields = [varint(sources.length + 1), varint(stored.length), [PART]];
  const parts: Selection[] = [select(stored, { isExact: true, isUniform: true })];
  const streams: Stream[] = [];
  const placeOf = new Map(sources.map(({ tapes }, index) => [tapes[0], index]));
  sources.forEach(({ tapes, length, hints }, index) => {
    const [{ contexts }] = tapes;
    const span = gather(tapes);
    const back = contexts && index - (placeOf.get(contexts) ?? index);
    const how = hints ? PART : tapes.length > 1 ? BY_TAPE : back ? BY_TAPE + back : STREAM;
    fields.push(varint(length), varint(how));
    if (hints) parts.push(select(span, hints));
    else if (how === STREAM) streams.push({ address: span.address, length });
    else
      streams.push({
        address: span.address,
        length,
        hint: "context",
        contexts:
          how === BY_TAPE
            ? tapeContexts(
                tapes.map((tape) => tape.length),
                length,
              )
            : contexts?.address,
      });
  });
  return { fields, parts, streams };
}

export const encoder: Encoder = {
  candidates(input, { model, search: { columns: search } }, select) {
    const insists = model === "columns";
    if (!search || input.hints.isExact || (input.length < SHORTEST_INPUT && !insists)) return [];
    const syntax = syntaxFor(input, insists);
    if (!syntax) return [];
    const refine = (): Plan[] => {
      const plan = planColumns(input, syntax, search, insists);
      if (!plan) return [];
      const bits = 4 * plan.stored.length + sum(plan.sources, ({ tapes }) => sum(tapes, ({ bits }) => bits));
      return [{ bits: insists ? 0 : bits, doubt: DOUBT, time: TIME, encode: () => encode(plan, select) }];
    };
    return [{ bits: 0, time: 0, refine }];
  },
};
