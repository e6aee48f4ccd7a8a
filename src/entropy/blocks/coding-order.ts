// At order 1 a symbol cannot be decoded before its predecessor, so each lane takes its own stretch of the block.
// In coding order the stretches are interleaved, and a symbol's context lies `lanes` bytes before it.
import { kernels } from "../../base/generated/planes.js";
import { type Address, allocate, heap } from "../../base/memory.js";

/** Room for a block in coding order, after the zeros that are its first contexts. */
export function allocateLanes(length: number, lanes: number): Address {
  const address = allocate(length);
  heap.fill(0, address - lanes, address);
  return address;
}

export function toCodingOrder(bytes: Address, length: number, lanes: number): Address {
  const symbols = allocateLanes(length, lanes);
  const whole = length - (length % lanes);
  kernels.mergePlanes(bytes, symbols, lanes, whole / lanes);
  heap.copyWithin(symbols + whole, bytes + whole, bytes + length);
  return symbols;
}

export function fromCodingOrder(symbols: Address, bytes: Address, length: number, lanes: number): void {
  const whole = length - (length % lanes);
  kernels.splitPlanes(symbols, bytes, lanes, whole / lanes);
  heap.copyWithin(bytes + whole, symbols + whole, symbols + length);
}
