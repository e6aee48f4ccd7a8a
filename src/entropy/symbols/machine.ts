// Starts the symbol kernels on first use, and keeps models in their memory from one message to the next.
import { AnsError } from "../../base/errors.js";
import { instantiate } from "../../base/load.js";
import { createMemory, type Memory } from "../../base/memory.js";
import type { Table } from "../reference/table.js";
import {
  ALPHABET,
  BUCKET_SHIFT,
  BUCKETS,
  CUMULATIVE,
  DIRECTORY,
  MODELS,
  PRECISION,
  SLOT_MASK,
} from "./addresses.js";
import { bucketBitsOf } from "./buckets.js";
import { binary, type Kernels } from "./generated/symbols.js";

/** The kernels and views of their memory. Loading models may replace it, so it lasts for one message. */
export interface Machine {
  readonly kernels: Kernels;
  readonly memory: Memory;
  readonly u8: Uint8Array;
  readonly u16: Uint16Array;
  readonly u32: Uint32Array;
}

/** How a model lies in memory. */
interface Shape {
  bucketBits: number;
  bucketsAt: number;
  bytes: number;
}

const PAGE = 1 << 16;
/** When models fill this much, the next new one evicts them all; those still in use are loaded again. */
const CACHE_BYTES = 1 << 26;
/** The most that the models of one message may take. Keeps addresses positive as signed 32-bit numbers. */
const MAX_MODEL_BYTES = 1 << 30;

const shapes = new WeakMap<Table, Shape>();
let current: Machine | undefined;
let addresses = new WeakMap<Table, number>();
let modelsEnd = MODELS;

/** Makes the tables resident, lists their addresses in the directory, and returns the machine that holds them. */
export function loadModels(tables: readonly Table[]): Machine {
  let machine = current ?? start();
  if (tables.some((table) => !addresses.has(table))) machine = loadMissing(machine, new Set(tables));
  for (let index = 0; index < tables.length; index++) {
    machine.u32[DIRECTORY / 4 + index] = addresses.get(tables[index]) as number;
  }
  return machine;
}

function start(): Machine {
  const memory = createMemory({ initial: Math.ceil(MODELS / PAGE) });
  return viewMemory(instantiate<Kernels>(binary, memory), memory);
}

function viewMemory(kernels: Kernels, memory: Memory): Machine {
  const { buffer } = memory;
  current = {
    kernels,
    memory,
    u8: new Uint8Array(buffer),
    u16: new Uint16Array(buffer),
    u32: new Uint32Array(buffer),
  };
  return current;
}

function loadMissing(machine: Machine, tables: Set<Table>): Machine {
  let needed = 0;
  for (const table of tables) needed += shapeOf(table).bytes;
  if (needed > MAX_MODEL_BYTES) {
    throw new AnsError("INVALID_INPUT", "the models of one message take more than 1 GiB; split the message");
  }
  // Twice what is needed, so that a large set of models in which a few change is not reloaded every time.
  if (modelsEnd - MODELS > Math.min(Math.max(CACHE_BYTES, 2 * needed), MAX_MODEL_BYTES - needed)) {
    addresses = new WeakMap();
    modelsEnd = MODELS;
  }
  const missing = [...tables].filter((table) => !addresses.has(table));
  const end = missing.reduce((sum, table) => sum + shapeOf(table).bytes, modelsEnd);
  const grown = end > machine.u8.length ? grow(machine, end) : machine;
  for (const table of missing) append(grown, table);
  return grown;
}

function grow({ kernels, memory, u8 }: Machine, end: number): Machine {
  // With room to spare, because growing is slow and replaces every view.
  memory.grow(Math.ceil((1.25 * end - u8.length) / PAGE));
  return viewMemory(kernels, memory);
}

function shapeOf(table: Table): Shape {
  const known = shapes.get(table);
  if (known) return known;
  const bucketBits = bucketBitsOf(table);
  const bucketsAt = CUMULATIVE + 4 * (table.frequencies.length + 1);
  const shape = { bucketBits, bucketsAt, bytes: bucketsAt + 4 * Math.ceil(((1 << bucketBits) + 1) / 2) };
  shapes.set(table, shape);
  return shape;
}

function append({ kernels, u32 }: Machine, table: Table): void {
  const { bucketBits, bucketsAt, bytes } = shapeOf(table);
  const model = modelsEnd;
  u32[(model + ALPHABET) / 4] = table.frequencies.length;
  u32[(model + PRECISION) / 4] = table.tableLog;
  u32[(model + SLOT_MASK) / 4] = table.slots - 1;
  u32[(model + BUCKET_SHIFT) / 4] = table.tableLog - bucketBits;
  u32[(model + BUCKETS) / 4] = model + bucketsAt;
  u32.set(table.cumulative, (model + CUMULATIVE) / 4);
  kernels.fillBuckets(model);
  addresses.set(table, model);
  modelsEnd += bytes;
}
