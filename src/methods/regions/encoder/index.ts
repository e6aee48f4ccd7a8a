// Regions: the input's bytes are dealt out to parts, each of which gets a method of its own, and a list says how to put
// them back. There are two ways to split: binary records by field, and anything else by the kind of its data.
import { LEAST_PART } from "../../../analysis/regions/index.js";
import type { Encoder } from "../../encoder.js";
import { splitByField } from "./by-field.js";
import { splitByKind } from "./by-kind.js";

export const encoder: Encoder = {
  accepts: ["mixed"],
  candidates(input, settings, select) {
    if (input.length < 2 * LEAST_PART) return [];
    const byField = splitByField(input, settings, select);
    // If the fields cover over half the input, only that split is offered. The part left over can still be split by kind.
    if (byField && 2 * byField.leftOver < input.length) return [byField.plan];
    return [byField?.plan, splitByKind(input, settings, select)].filter((plan) => plan !== undefined);
  },
};
