// Writing a chunk's body. It only follows plans.

import { floorLog2 } from "../../base/bits.js";
import { varint } from "../../base/bytes.js";
import { type Address, bytesOf, heap, type Span, scoped } from "../../base/memory.js";
import { encodeStatic } from "../codecs/encoder.js";
import { encodeAdaptive } from "./adaptive.js";
import type { CodedBlock, FittedBlock } from "./fitter.js";
import { BLOCK_HAS_LENGTH, BLOCK_LANES_SHIFT, type BlockKind, blockKinds } from "./format.js";
import { writePairs } from "./pair-encoder.js";

/** Where a block's bytes are, and what it is the last of. */
export interface Place extends Span {
  endsStream: boolean;
  endsChunk: boolean;
}

/** A loop copies this many bytes sooner than a call of `set` does. */
const FEW_BYTES = 8;

function payloadOf(fitted: CodedBlock): ArrayLike<number>[] {
  if (fitted.kind === "pairs") return writePairs(fitted.coding);
  return [
    fitted.kind === "adaptive" ? encodeAdaptive(fitted.coding, fitted.rate) : encodeStatic(fitted.coding),
  ];
}

export class BlockWriter {
  /** It goes on counting when the room is used up. */
  length = 0;
  private readonly address: Address;
  private readonly room: number;

  constructor({ address, length }: Span) {
    this.address = address;
    this.room = length;
  }

  get full(): boolean {
    return this.length >= this.room;
  }

  append(bytes: ArrayLike<number>): void {
    const { length } = bytes;
    const at = this.address + this.length;
    this.length += length;
    if (this.length > this.room) return;
    if (length > FEW_BYTES) heap.set(bytes, at);
    else for (let i = 0; i < length; i++) heap[at + i] = bytes[i];
  }

  /** Writes the block as planned, or else stored, if that takes no more room. Returns the kind written. */
  write(fitted: FittedBlock, place: Place): BlockKind {
    if ("coding" in fitted && scoped(() => this.writeCoded(fitted, place))) return fitted.kind;
    const kind = fitted.kind === "run" ? "run" : "stored";
    this.writeHeader(kind, 1, place);
    this.append(kind === "run" ? [heap[place.address]] : bytesOf(place));
    return kind;
  }

  private writeCoded(fitted: CodedBlock, place: Place): boolean {
    const parts = [fitted.stored, ...payloadOf(fitted)];
    const size = parts.reduce((sum, { length }) => sum + length, 0);
    const sizeField = place.endsChunk ? [] : varint(size);
    if (sizeField.length + size >= place.length) return false;
    this.writeHeader(fitted.kind, fitted.coding.lanes, place);
    this.append(sizeField);
    for (const part of parts) this.append(part);
    return true;
  }

  private writeHeader(kind: BlockKind, lanes: number, { length, endsStream }: Place): void {
    const first = blockKinds.indexOf(kind) | (floorLog2(lanes) << BLOCK_LANES_SHIFT);
    this.append(endsStream ? [first] : [first | BLOCK_HAS_LENGTH, ...varint(length)]);
  }
}
