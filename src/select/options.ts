// The options that choose among methods and steer them.

import { AnsError } from "../base/errors.js";
import {
  bytesInNumber,
  type LongNumberType,
  type NumberType,
  type NumpyType,
  typeNamed,
} from "../base/number-types.js";
import { type BlockModel, blockModels, type Effort } from "../entropy/blocks/settings.js";
import type { MethodSettings, ModelName, Search } from "../methods/settings.js";
import { MAX_PLANES } from "../methods/transpose/layout.js";
import { MAX_STRIDE } from "../transforms/numbers/shape.js";
import { COLUMNS, FITS, PARSES, searchAt, ULTRA } from "./levels.js";

export interface MethodOptions {
  /** The smallest output, slow in both directions. It overrides `level`. */
  ultra?: boolean;
  /** Default `auto`, or `order0` at level 1. `adaptive` implies `rans`. */
  model?: ModelName;
  /** What the numbers are. The digits count bits, and `be` is big-endian. numpy's `dtype.name` works too. */
  type?: NumberType | LongNumberType | NumpyType;
  /** The bytes in a record, 1 to 256. Alone, up to 16, it codes them as byte planes. */
  stride?: number;
  /** The records in a row of an image or grid. */
  row?: number;
  /** The dimensions of an array in records, slowest first. */
  shape?: readonly number[];
  /** `true` codes differences between records; `false` keeps `auto` from choosing them. */
  delta?: boolean;
}

/** Those that only rearrange bytes, which is all that the block models, `stride` and `delta` ask for. */
const REARRANGING = ["transpose", "plain", "packed"];
/** Whoever names no model is promised quick decoding at every level, so tables stay few and fit the fastest loops. */
const QUICK_TO_DECODE = { bitsPerSlot: 0.035, maxTableLog: 12 };
/** A true hint must cost next to nothing, so what would be chosen without it gets a trial even if it seems to lose. */
const BESIDE_HINTS = { errorMargin: 0.12, maxTrials: 16 };

function isBlockModel(model: ModelName): model is BlockModel {
  return blockModels.some((blockModel) => blockModel === model);
}

function contradiction(option: string, model: ModelName): AnsError {
  return new AnsError("INVALID_OPTION", `${option} does not go with model ${model}`);
}

/** The option that says that the input is numbers, if one does. */
export function numericOption({ type, row, shape, stride = 1 }: MethodOptions): string | false {
  return type ? "type" : row ? "row" : shape ? "shape" : stride > MAX_PLANES && `stride above ${MAX_PLANES}`;
}

function checkAgreement(options: MethodOptions): void {
  const { ultra, model = "auto", type, stride = 1, row, shape, delta } = options;
  const numeric = numericOption(options);
  if (ultra && model !== "auto") throw contradiction("ultra", model);
  const element = typeNamed(type);
  if (element && options.stride && stride < bytesInNumber(element.type))
    throw new AnsError("INVALID_OPTION", `stride ${stride} is too short for type ${type}`);
  if (row && shape) throw new AnsError("INVALID_OPTION", "row does not go with shape, which gives the row");
  if (numeric && model !== "auto" && model !== "numbers") throw contradiction(numeric, model);
  if (isBlockModel(model)) {
    if (delta && numeric) throw new AnsError("INVALID_OPTION", `delta does not go with ${numeric}`);
  } else if (delta || (model !== "numbers" && stride > 1)) {
    throw contradiction(delta ? "delta" : "stride", model);
  }
}

function methodsFor(options: MethodOptions, model: ModelName): string[] | undefined {
  if (!isBlockModel(model)) return [model];
  const isFree = options.ultra || numericOption(options) || (options.stride ?? options.delta) === undefined;
  return model === "auto" && isFree ? undefined : REARRANGING;
}

/** The level's search, with what the options add to it or take from it. */
function searchFor(options: MethodOptions, level: number, methods: string[] | undefined): Search {
  const search = searchAt(options.ultra ? ULTRA : level);
  const isHinted = numericOption(options) !== false;
  if (options.model === "columns") search.columns ??= COLUMNS.near;
  if ((options.model === "matches" || options.model === "columns") && search.matches.length === 0)
    search.matches = [PARSES.single];
  if ((options.model === "numbers" || options.model === "columns" || isHinted) && search.numbers.length === 0)
    search.numbers = [FITS.quick];
  if (methods !== REARRANGING) return isHinted ? { ...search, ...BESIDE_HINTS } : search;
  return { ...search, chunkSize: 1 << 20, cost: level === 1 ? 1 : search.blocks.exhaustive ? 100 : 3 };
}

function effortFor({ blocks }: Search, isNamed: boolean): Effort {
  if (isNamed) return { ...blocks, roughCounts: false };
  return blocks.exhaustive ? { ...blocks, ...QUICK_TO_DECODE } : blocks;
}

/** An element of several numbers, such as a complex one, is a record, unless it is longer than a record can be. */
function typeHints({ type, stride }: MethodOptions): { type?: NumberType; stride?: number } {
  const element = typeNamed(type);
  const { elementBytes = Infinity } = element ?? {};
  return { type: element?.type, stride: stride ?? (elementBytes <= MAX_STRIDE ? elementBytes : undefined) };
}

/** Completes options that are each in range, or says which of them contradict each other. */
export function resolveMethods(
  options: MethodOptions,
  level: number,
): Omit<MethodSettings, "coder" | "accuracy" | "tableLog" | "blockSize"> {
  checkAgreement(options);
  const { ultra, type, stride, row, shape, delta } = options;
  const isWide = (stride ?? 1) > MAX_PLANES && !(type || row || shape);
  const named = isWide && !ultra ? "numbers" : options.model;
  const model = named ?? (level === 1 && !ultra && !numericOption(options) ? "order0" : "auto");
  const methods = methodsFor(options, model);
  const search = searchFor(options, level, methods);
  // Level 1 alone names nothing. Whoever names a block model or a layout gets just that.
  const isNamed = methods === REARRANGING && (options.model ?? stride ?? delta) !== undefined;
  return {
    search,
    model,
    methods,
    // Text that is past the limits of columns still has its repeats.
    fallback: model === "columns" ? "matches" : undefined,
    depth: 0,
    hints: { ...typeHints(options), row, shape: shape && [...shape] },
    delta,
    blockModel: isBlockModel(model) ? model : "auto",
    effort: effortFor(search, isNamed),
    pairs: !isNamed,
  };
}
