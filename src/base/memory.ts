// The memory that a thread's kernels share, and the stack from which it is handed out.
//
// One memory is enough because a chunk is coded in one synchronous call that keeps nothing for the next. It is
// not cleared in between, so no result may depend on bytes that the call has not written itself.
import { AnsError } from "./errors.js";
import { GAP, MAX_CHUNK, METHOD_TABLES } from "./zones.js";

/** A position in kernel memory. */
export type Address = number;

export interface Span {
  address: Address;
  length: number;
}

const PAGE = 1 << 16;
/**
 * The memory grows in these steps. Pages that are never touched cost nothing, but V8 collects garbage once 32 MiB are
 * held outside its heap, and again at 64. The codecs hold the address of a bit in 31 bits, which sets the last.
 */
const SIZES = [30 << 20, 54 << 20, 256 << 20];
/** A decoder that runs off the end of a damaged block reads at most two bytes a symbol, and so stays in this. */
const OVERRUN = 2 * MAX_CHUNK + PAGE;
/** What coding a chunk may take, in tables and on the stack together. */
const allowance = (chunkSize: number): number => (16 << 20) + 64 * chunkSize;

/** Views of the memory. They are replaced only on the way into `withMemory`. */
export let heap: Uint8Array = new Uint8Array(0);
export let heap16: Uint16Array = new Uint16Array(0);
export let heap32: Int32Array = new Int32Array(0);

/** What we use of a WebAssembly.Memory. That type comes with the DOM's, which a user of ours may not have. */
export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

let memory: Memory | undefined;
/** The stack grows down towards the tables. It is 0 outside `withMemory`. */
let stack = 0;
let tablesEnd = METHOD_TABLES;
/** Within `withinRoom`, how far the stack may go. */
let floor = 0;

class NoRoom extends Error {}

function reserving<Result>(reserve: () => Result): Result {
  try {
    return reserve();
  } catch (cause) {
    const cure = "raise the limit on address space (ulimit -v), or run node with --disable-wasm-trap-handler";
    throw new AnsError("OUT_OF_MEMORY", `cannot reserve memory for WebAssembly; ${cure}`, { cause });
  }
}

/** Creates a memory, or says why the process cannot have one. */
export function createMemory(size: { initial: number; maximum?: number }): Memory {
  if (typeof WebAssembly !== "object")
    throw new AnsError("NO_WEBASSEMBLY", "this runtime has no WebAssembly; run node without --jitless");
  return reserving(() => new WebAssembly.Memory(size));
}

export function sharedMemory(): Memory {
  memory ??= createMemory({ initial: SIZES[0] / PAGE, maximum: SIZES[2] / PAGE });
  return memory;
}

function open(chunkSize: number): void {
  const shared = sharedMemory();
  const needed = METHOD_TABLES + allowance(chunkSize) + OVERRUN;
  const size = SIZES.find((size) => size >= needed) ?? SIZES[2];
  if (heap.length < size) {
    if (size > SIZES[0]) reserving(() => shared.grow((size - shared.buffer.byteLength) / PAGE));
    heap = new Uint8Array(shared.buffer);
    heap16 = new Uint16Array(shared.buffer);
    heap32 = new Int32Array(shared.buffer);
  }
  // Not from the end of a memory that an earlier chunk has grown: addresses, too, must be the same every time.
  stack = size - OVERRUN;
  tablesEnd = METHOD_TABLES;
}

/** Runs `work`, and frees what it allocated. Those bytes stay as they are until the next allocation. */
export function scoped<Result>(work: () => Result): Result {
  const mark = stack;
  try {
    return work();
  } finally {
    stack = mark;
  }
}

/** The outermost scope, with room for a chunk of this size. Nothing is reserved until the first. */
export function withMemory<Result>(chunkSize: number, work: () => Result): Result {
  return scoped(() => {
    if (stack === 0) open(chunkSize);
    return work();
  });
}

/** Keeps what `work` allocated only if it returns something. */
export function tentatively<Result>(work: () => Result | undefined): Result | undefined {
  const mark = stack;
  const result = work();
  if (result === undefined) stack = mark;
  return result;
}

/** Gives up `work`, and frees what it allocated, if that would be more than `bytes` or more than is left. */
export function withinRoom<Result>(bytes: number, work: () => Result): Result | undefined {
  const [stackBefore, floorBefore, tablesEndBefore] = [stack, floor, tablesEnd];
  floor = Math.max(floor, stack - bytes);
  try {
    return work();
  } catch (error) {
    if (!(error instanceof NoRoom)) throw error;
    [stack, tablesEnd] = [stackBefore, tablesEndBefore];
    return undefined;
  } finally {
    floor = floorBefore;
  }
}

/** Gives up `work`, and frees what it allocated, if it runs out of kernel memory. */
export function ifMemoryAllows<Result>(work: () => Result): Result | undefined {
  return withinRoom(stack, work);
}

function checkRoom(): void {
  if (stack < Math.max(floor, tablesEnd))
    throw new NoRoom("a chunk has outgrown its kernel memory; please report this bug");
}

/** Bytes on a cache line, until the scope ends. A kernel may run 64 bytes over either end. */
export function allocate(length: number): Address {
  stack = (stack - length - GAP) & -64;
  checkRoom();
  return stack;
}

export function allocateZeros(length: number): Address {
  const address = allocate(length);
  heap.fill(0, address, address + length);
  return address;
}

/** Takes the first `length` bytes at METHOD_TABLES, until another method runs. */
export function claimTables(length: number): void {
  tablesEnd = METHOD_TABLES + length + GAP;
  checkRoom();
}

export function copyIn(bytes: ArrayLike<number>): Span {
  const address = allocate(bytes.length);
  heap.set(bytes, address);
  return { address, length: bytes.length };
}

export function bytesOf({ address, length }: Span): Uint8Array {
  return heap.subarray(address, address + length);
}

/** The spans end to end. One alone is not copied. */
export function gather(spans: Span[]): Span {
  if (spans.length === 1) return spans[0];
  const whole = { address: allocate(spans.reduce((total, { length }) => total + length, 0)), length: 0 };
  for (const { address, length } of spans) {
    heap.copyWithin(whole.address + whole.length, address, address + length);
    whole.length += length;
  }
  return whole;
}
