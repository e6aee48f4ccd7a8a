// Hands the caller's symbols and choice of models to the kernels, a block at a time.
import { AnsError } from "../../base/errors.js";
import { checkArray, checkWholeNumber } from "../reference/arguments.js";
import { checkSymbol, type Table } from "../reference/table.js";
import { BLOCK, CHOICES, DIRECTORY, MAX_MODELS } from "./addresses.js";
import { loadModels, type Machine } from "./machine.js";
import { type Model, tableOf } from "./model.js";

/** Which model codes each of `count` symbols. */
export interface Choices {
  readonly count: number;
  readonly tables: readonly Table[];
  /** Absent when the only model codes them all. */
  readonly indexes?: ArrayLike<number>;
}

const MAX_COUNT = 2 ** 30;

export function oneModel(model: Model, count: number): Choices {
  const tables = [tableOf(model)];
  checkWholeNumber("the number of symbols", count, 0, MAX_COUNT);
  return { count, tables };
}

export function manyModels(models: readonly Model[], indexes: ArrayLike<number>): Choices {
  checkWholeNumber("the number of models", models.length, 1, MAX_MODELS);
  checkArray("with an array of models, indexes", indexes);
  checkWholeNumber("the number of indexes", indexes.length, 0, MAX_COUNT);
  return {
    count: indexes.length,
    tables: Array.from(models, (model) => tableOf(model, "each model")),
    indexes,
  };
}

/** Readies the kernels for a message. */
export function prepare({ count, tables, indexes }: Choices): Machine {
  const machine = loadModels(tables);
  const { u32 } = machine;
  if (!indexes) u32.fill(u32[DIRECTORY / 4], CHOICES / 4, CHOICES / 4 + Math.min(count, BLOCK));
  return machine;
}

/** Tells the kernels the models of the symbols from `start` to `end`. */
export function loadChoices(machine: Machine, choices: Choices, start: number, end: number): void {
  if (!choices.indexes) return;
  loadNumbers(machine, CHOICES, choices.indexes, start, end);
  if (!machine.kernels.resolveModels(end - start, choices.tables.length)) refuse(choices);
}

/** No alphabet or list of models is this long, so the kernels refuse it. */
const INVALID = 0xffffffff;

/** Copies numbers as u32, such that none that is not a valid symbol or index can turn into one. */
export function loadNumbers(
  { u32 }: Machine,
  address: number,
  values: ArrayLike<number>,
  start: number,
  end: number,
): void {
  const target = address / 4;
  if (isIntegerArray(values)) {
    u32.set(end - start === values.length ? values : values.subarray(start, end), target);
    return;
  }
  for (let position = start; position < end; position++) {
    const value = values[position];
    u32[target + position - start] = typeof value === "number" && value >>> 0 === value ? value : INVALID;
  }
}

const integerArrays = [Uint16Array, Uint8Array, Uint32Array, Int32Array, Int16Array, Int8Array] as const;

function isIntegerArray(values: ArrayLike<number>): values is InstanceType<(typeof integerArrays)[number]> {
  return integerArrays.some((kind) => values instanceof kind);
}

/** After a kernel has refused a block, finds the first index or symbol that is to blame, and throws. */
export function refuse({ count, tables, indexes }: Choices, symbols?: ArrayLike<number>): never {
  for (let position = 0; position < count; position++) {
    const index = indexes ? indexes[position] : 0;
    if (!Number.isInteger(index) || !tables[index]) {
      checkWholeNumber(`the model index at position ${position}`, index, 0, tables.length - 1);
    }
    if (symbols) checkSymbol(tables[index], symbols[position], position);
  }
  throw new AnsError("INVALID_INPUT", "the input changed while it was being coded");
}
