// The options that choose among methods and steer them.
import { type BlockModel, type BlockSettings, blockModels } from "../blocks/settings.js";
import type { Coder } from "../codecs/index.js";
import { AnsError } from "../errors.js";
import { MAX_STRIDE as MAX_PLANES } from "./records/layout.js";

export const models = ["auto", "order0", "order1", "adaptive", "matches", "numbers"] as const;
export type ModelName = (typeof models)[number];

export const numberTypes = [
  "u8",
  "i8",
  "u16",
  "i16",
  "i24",
  "u32",
  "i32",
  "u64",
  "i64",
  "f16",
  "bf16",
  "f32",
  "f64",
] as const;
export type NumberType = `${(typeof numberTypes)[number]}${"" | "be"}`;

export const MAX_STRIDE = 256;

export interface MethodOptions {
  /** The smallest output, slow in both directions. It overrides `level`. */
  ultra?: boolean;
  /** Default `auto`, or `order0` at level 1. `adaptive` implies `rans`. */
  model?: ModelName;
  /** What the numbers are; `be` is big-endian. Implies the model `numbers`. */
  type?: NumberType;
  /** The bytes in a record, 1 to 256. Alone, up to 16, it codes them as byte planes. */
  stride?: number;
  /** The records in a row of an image or grid. Implies the model `numbers`. */
  row?: number;
  /** `true` codes differences between records; `false` keeps `auto` from choosing them. */
  delta?: boolean;
}

export interface MethodSettings extends BlockSettings {
  coder: Coder;
  /** The user's k, if any. */
  accuracy: number | undefined;
  /** 9 with `ultra`. */
  level: number;
  ultra: boolean;
  /** A method that is named here, or implied by other options, must not decline. */
  model: ModelName;
  /** The methods in the contest; undefined is all of them. */
  methods: string[] | undefined;
  /** Whether the user named a block model or a layout, and so gets just that. */
  named: boolean;
  /** These are left to the encoder when undefined. */
  type: NumberType | undefined;
  stride: number | undefined;
  row: number | undefined;
  delta: boolean | undefined;
}

/** Those that only rearrange bytes, which is all that the block models, `stride` and `delta` ask for. */
const REARRANGING = ["records", "plain", "packed"];

function isBlockModel(model: ModelName): model is BlockModel {
  return blockModels.some((blockModel) => blockModel === model);
}

function contradiction(option: string, model: ModelName): AnsError {
  return new AnsError("INVALID_OPTION", `${option} does not go with model ${model}`);
}

function resolveModel(options: MethodOptions, level: number): ModelName {
  const { ultra, model = "auto", type, stride = 1, row, delta } = options;
  if (ultra && model !== "auto") throw contradiction("ultra", model);
  if (type && options.stride && 8 * stride < Number(type.replace(/\D/g, "")))
    throw new AnsError("INVALID_OPTION", `stride ${stride} is too short for type ${type}`);
  const numeric = type ? "type" : row ? "row" : stride > MAX_PLANES && `stride above ${MAX_PLANES}`;
  if (numeric && model !== "auto" && model !== "numbers") throw contradiction(numeric, model);
  if (model === "matches" && stride > 1) throw contradiction("stride", model);
  if (delta && numeric) throw new AnsError("INVALID_OPTION", `delta does not go with ${numeric}`);
  if (delta && (model === "matches" || model === "numbers")) throw contradiction("delta", model);
  return numeric ? "numbers" : (options.model ?? (level === 1 ? "order0" : "auto"));
}

function contestants({ ultra, stride, delta }: MethodOptions, model: ModelName): string[] | undefined {
  if (!isBlockModel(model)) return ultra ? [model, "mixing"] : [model];
  return model === "auto" && (ultra || (stride === undefined && delta === undefined))
    ? undefined
    : REARRANGING;
}

/** Completes options that are each in range, or says which of them contradict each other. */
export function resolveMethods(
  options: MethodOptions,
  level: number,
): Pick<MethodSettings, keyof MethodOptions | "methods" | "blockModel" | "named" | "level"> {
  const { ultra = false, type, stride, row, delta } = options;
  const model = resolveModel(options, level);
  const blockModel = isBlockModel(model) ? model : "auto";
  const methods = contestants(options, model);
  // Level 1 alone names nothing.
  const named = methods === REARRANGING && (options.model ?? stride ?? delta) !== undefined;
  return { level, ultra, model, blockModel, methods, named, type, stride, row, delta };
}

/** The size of piece that a level needs, and roughly the nanoseconds that it spends on a byte of prose. */
export function paceOf({ level, ultra, methods }: Pick<MethodSettings, "level" | "ultra" | "methods">): {
  piece: number;
  cost: number;
} {
  if (methods === REARRANGING) return { piece: 1 << 20, cost: level === 1 ? 1 : level < 7 ? 3 : 100 };
  return {
    piece: level < 4 ? 1 << 20 : 1 << 22,
    cost: ultra ? 2000 : [1, 5, 7, 10, 14, 50, 600, 800, 1000][level - 1],
  };
}
