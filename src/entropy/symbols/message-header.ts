// The start of a message, as docs/symbols.md defines it: the final states of its lanes. These bytes are permanent.
import { AnsError, corrupt } from "../../base/errors.js";
import { LANES, STATE_BYTES, STATES, WORD_BYTES } from "./addresses.js";

export interface Header {
  /** How many symbols, from the first, take turns on the lanes. The rest are all on lane 0. */
  interleaved: number;
  /** Where the words start. */
  length: number;
}

/** A single state is written without leading zeros, so a zero byte is free to announce the other form. */
const INTERLEAVED_MARK = 0;
const COUNT_AT = 1;
const STATES_AT = COUNT_AT + 4;
const INTERLEAVED_LENGTH = STATES_AT + LANES * STATE_BYTES;

/** Lane 0 starts at 0, which costs the least. The others join above its words, so they must start at 2^32. */
const initialStates = new Uint8Array(LANES * STATE_BYTES);
for (let lane = 1; lane < LANES; lane++) initialStates[lane * STATE_BYTES + WORD_BYTES] = 1;

export function resetStates(memory: Uint8Array): void {
  memory.set(initialStates, STATES);
}

export function statesAreInitial(memory: Uint8Array): boolean {
  for (let at = 0; at < initialStates.length; at++)
    if (memory[STATES + at] !== initialStates[at]) return false;
  return true;
}

/** The bytes that a lane's state takes without its leading zeros. */
function stateLength(memory: Uint8Array, lane: number): number {
  let length = STATE_BYTES;
  while (length > 0 && memory[STATES + lane * STATE_BYTES + length - 1] === 0) length--;
  return length;
}

/** Starts a message with the states in `memory`, and leaves `wordBytes` after them for the caller to fill. */
export function writeHeader(memory: Uint8Array, interleaved: number, wordBytes: number): Uint8Array {
  const length = interleaved === 0 ? stateLength(memory, 0) : INTERLEAVED_LENGTH;
  const message = new Uint8Array(length + wordBytes);
  if (interleaved === 0) {
    for (let at = 0; at < length; at++) message[at] = memory[STATES + length - 1 - at];
  } else {
    message[0] = INTERLEAVED_MARK;
    new DataView(message.buffer).setUint32(COUNT_AT, interleaved, true);
    message.set(memory.subarray(STATES, STATES + LANES * STATE_BYTES), STATES_AT);
  }
  return message;
}

/** Loads the states of a message of `count` symbols into `memory`. Whole words follow the header. */
export function readHeader(memory: Uint8Array, message: Uint8Array, count: number): Header {
  resetStates(memory);
  if (message[0] !== INTERLEAVED_MARK) {
    const length =
      message.length - WORD_BYTES * Math.max(0, Math.ceil((message.length - STATE_BYTES) / WORD_BYTES));
    for (let at = 0; at < length; at++) memory[STATES + length - 1 - at] = message[at];
    return { interleaved: 0, length };
  }

  if (message.length < INTERLEAVED_LENGTH || (message.length - INTERLEAVED_LENGTH) % WORD_BYTES !== 0) {
    throw new AnsError("TRUNCATED", "the message ends inside its header or inside a word");
  }
  const interleaved = new DataView(message.buffer, message.byteOffset).getUint32(COUNT_AT, true);
  if (interleaved === 0 || interleaved % LANES !== 0 || interleaved > count) {
    throw corrupt(`a message of ${count} symbols cannot interleave ${interleaved}`);
  }
  memory.set(message.subarray(STATES_AT, INTERLEAVED_LENGTH), STATES);
  for (let lane = 0; lane < LANES; lane++) {
    if (stateLength(memory, lane) <= WORD_BYTES) throw corrupt("a state is out of range");
  }
  return { interleaved, length: INTERLEAVED_LENGTH };
}
