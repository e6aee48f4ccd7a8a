import { binary } from "./generated/core.js";
import { instantiate } from "./instantiate.js";
import { MEMORY_PAGES } from "./layout.js";

/** A position in kernel memory; see layout.ts. */
export type Address = number;

/** Stands for the address of the contexts when one table serves every symbol. */
export const NO_CONTEXTS: Address = 0;

type CodeSpan = (symbols: Address, contexts: Address, count: number) => void;
type TableKernel = (table: number) => void;

/** The exports of assembly/core.ts, each documented where it is defined. They trust their arguments. */
interface CoreKernels {
  configure(tableLog: number, lanes: number, symbols: Address, contexts: Address): void;
  beginWriting(initialState: number): void;
  finishWriting(stateBits: number, padded: boolean): Address;
  beginReading(start: Address, initialState: number, stateBits: number, padded: boolean): 0 | 1;
  finishReading(end: Address, initialState: number): 0 | 1;

  shuffleLinear: TableKernel;
  shufflePrecise: TableKernel;
  shuffleSimple: TableKernel;
  shuffleStep: TableKernel;
  shuffleRandom: TableKernel;
  shuffleNone: TableKernel;
  tansBuildEncoder: TableKernel;
  tansBuildDecoder: TableKernel;
  tansEncode: CodeSpan;
  tansDecode: CodeSpan;

  ransBuildEncoder(table: number, accuracy: number): void;
  ransBuildDecoder: TableKernel;
  ransEncode(symbols: Address, contexts: Address, count: number, accuracy: number): void;
  ransDecode(symbols: Address, contexts: Address, count: number, accuracy: number): void;

  standardPrepare(): void;
  standardBuildEncoder(table: number, withReciprocals: boolean): void;
  standardEncode: CodeSpan;
  standardEncodeDividing: CodeSpan;
  standardDecode: CodeSpan;

  adaptiveReset(): void;
  adaptiveFrequencies(table: number, tableLog: number): void;
  adaptiveUpdate(symbols: Address, count: number, rate: number): void;

  countBytes(bytes: Address, length: number, counts: Address): void;
  countSegments(bytes: Address, length: number, segment: number): void;
  countPairs: CodeSpan;
  addCounts(result: Address, a: Address, b: Address): void;
  subtractCounts(result: Address, a: Address, b: Address): void;
  totalCount(counts: Address): number;
  distinctSymbols(counts: Address): number;

  listSymbols(counts: Address): number;
  quantize(counts: Address, size: number, unit: number): void;
  makeExact(counts: Address, size: number, tableLog: number): void;
  expand(table: number, size: number, exact: boolean, tableLog: number): void;
  writeField(at: number, value: number, width: number): number;
  writeContextMap(at: number): number;
  writeTable(at: number, size: number, exact: boolean): number;

  codedBits(counts: Address): number;
  mergedBits(a: Address, b: Address): number;
  crossBits(counts: Address, frequencies: Address, tableLog: number): number;
  roundedBits(counts: Address, tableLog: number): number;
  priceCluster(cluster: number): void;
  closestCluster(counts: Address, clusters: number): number;
  countRepeats(bytes: Address, length: number, lag: number): number;
  predictBits(symbols: Address, count: number): number;
  predictBitsInContext(symbols: Address, contexts: Address, count: number): number;

  splitPlanes(records: Address, planes: Address, stride: number, count: number): void;
  mergePlanes(planes: Address, records: Address, stride: number, count: number): void;
  deltaEncode(source: Address, target: Address, length: number, stride: number, word: number): void;
  deltaDecode(source: Address, target: Address, length: number, stride: number, word: number): void;
  pack(source: Address, target: Address, length: number, alphabetSize: number, width: number): void;
  unpack(source: Address, target: Address, count: number, width: number): void;

  xxh64Low(bytes: Address, length: number, seed: number): number;
}

// One instance serves the whole thread. That is safe because a chunk is coded in one synchronous call, and
// nothing is kept here from one chunk to the next.
const memory = new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES });

export const kernels: CoreKernels = instantiate<CoreKernels>(binary, memory);
kernels.standardPrepare();

export const heap: Uint8Array = new Uint8Array(memory.buffer);
export const heap16: Uint16Array = new Uint16Array(memory.buffer);
export const heap32: Int32Array = new Int32Array(memory.buffer);
