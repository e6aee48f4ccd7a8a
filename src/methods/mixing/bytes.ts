// The model for bytes: its fields, and running it in either direction.

import { ceilLog2 } from "../../base/bits.js";
import { type ByteReader, varint } from "../../base/bytes.js";
import { corrupt } from "../../base/errors.js";
import { times } from "../../base/lists.js";
import { allocate, allocateZeros, heap, type Span, scoped } from "../../base/memory.js";
import { LANES, MENU_CHOICES } from "./addresses.js";
import { inBatches, type Learning, readLearning, startEngine, writeLearning } from "./engine.js";
import { kernels } from "./generated/mixing.js";
import { type Branch, loadTree, readTree, writeTree } from "./tree.js";

/** In the order of their numbers in the format, and of the kernel's menu. */
export const contextNames = [
  "order 1",
  "order 2",
  "order 3",
  "order 4",
  "order 6",
  "bytes 2 and 3",
  "bytes 2 and 4",
  "high bits",
  "word",
  "two words",
  "skipped word",
  "outline",
  "field",
  "earlier field",
  "column",
  "match",
] as const;
export type ContextName = (typeof contextNames)[number];

export interface ByteModel extends Learning {
  /** One for each lane. */
  contexts: ContextName[];
  /** The fewest bytes that make a match: 1 to 8. */
  shortest: number;
  /** From this length, a multiple of 4 up to 64, a match is asked about first. */
  trusted: number;
  /** Whether the targets of x86 calls are made absolute first. Any other filter is named beside the model's kind. */
  calls: boolean;
  /** The bytes in a record, or 0 to go by lines. */
  stride: number;
  tree: Branch;
}

const MAX_MATCH_LOG = 20;
/** The model looks this much further back than a record, and one byte ahead. */
const MARGIN = 2;

export function writeByteModel(model: ByteModel): number[] {
  const { contexts, shortest, trusted, calls, stride, tree } = model;
  const numbers = contexts.map((name) => contextNames.indexOf(name));
  return [
    writeLearning(model),
    ...times(LANES / 2, (pair) => numbers[2 * pair] | (numbers[2 * pair + 1] << 4)),
    (shortest - 1) | (Number(calls) << 3) | ((trusted / 4 - 1) << 4),
    ...varint(stride),
    ...writeTree(tree),
  ];
}

export function readByteModel(reader: ByteReader, size: number): ByteModel {
  const learning = readLearning(reader);
  const contexts = [...reader.take(LANES / 2)].flatMap((pair) => [
    contextNames[pair & 15],
    contextNames[pair >> 4],
  ]);
  const packed = reader.byte();
  const stride = reader.varint();
  if (stride > size) throw corrupt(`a chunk of ${size} bytes has records of ${stride}`);
  const matching = { shortest: (packed & 7) + 1, trusted: 4 * (packed >> 4) + 4 };
  return { ...learning, contexts, ...matching, calls: (packed & 8) > 0, stride, tree: readTree(reader) };
}

/** Codes the bytes of a span. An encoder finds them there, and a decoder leaves them there. */
export function codeBytes({ address, length }: Span, model: ByteModel): void {
  scoped(() => {
    const history = allocateZeros(model.stride + length + 2 * MARGIN) + model.stride + MARGIN;
    const matchLog = Math.min(ceilLog2(length) + 2, MAX_MATCH_LOG);
    const choices = model.contexts.map((name) => 4 * contextNames.indexOf(name));
    startEngine(length, model);
    loadTree(model.tree);
    heap.set(choices, MENU_CHOICES);
    kernels.startMatches(allocate(4 << matchLog), matchLog, model.shortest);
    kernels.startBytes(history, model.trusted, model.stride);
    inBatches(0, length, (from, to) => kernels.codeBytes(address, from, to));
    if (kernels.isDecoding()) heap.copyWithin(address, history, history + length);
  });
}
