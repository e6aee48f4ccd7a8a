import { asBytes, type BinaryData } from "../../base/binary-data.js";
import { AnsError, corrupt } from "../../base/errors.js";
import { BLOCK, DECODED, WORD_BYTES, WORDS } from "./addresses.js";
import { type Choices, loadChoices, manyModels, oneModel, prepare } from "./choices.js";
import { readHeader, statesAreInitial } from "./message-header.js";
import type { Model } from "./model.js";

/** Decodes the `count` symbols that `encode` was given, under the same model. */
export function decode(bytes: BinaryData, model: Model, count: number): Uint16Array;
/** Decodes one symbol for each index, under the same models and indexes that `encode` was given. */
export function decode(bytes: BinaryData, models: readonly Model[], indexes: ArrayLike<number>): Uint16Array;
export function decode(
  bytes: BinaryData,
  models: Model | readonly Model[],
  countOrIndexes: number | ArrayLike<number>,
): Uint16Array {
  const message = asBytes(bytes);
  const choices = Array.isArray(models)
    ? manyModels(models, countOrIndexes as ArrayLike<number>)
    : oneModel(models as Model, countOrIndexes as number);
  return decodeMessage(message, choices);
}

function decodeMessage(message: Uint8Array, choices: Choices): Uint16Array {
  const { count } = choices;
  const machine = prepare(choices);
  const { kernels, u8, u16 } = machine;
  const header = readHeader(u8, message, count);
  const symbols = new Uint16Array(count);
  let offset = header.length;
  for (let start = 0; start < count; ) {
    const interleaved = start < header.interleaved;
    const length = Math.min(BLOCK, (interleaved ? header.interleaved : count) - start);
    const words = message.subarray(offset, offset + WORD_BYTES * length);
    loadChoices(machine, choices, start, start + length);
    u8.set(words, WORDS);
    offset += interleaved ? kernels.decodeInterleaved(length) : kernels.decodeSingle(length, words.length);
    if (offset > message.length)
      throw new AnsError("TRUNCATED", `the message is too short to hold ${count} symbols`);
    symbols.set(u16.subarray(DECODED / 2, DECODED / 2 + length), start);
    start += length;
  }
  if (offset < message.length || !statesAreInitial(u8)) {
    throw corrupt(`the message does not end after ${count} symbols; check the count and the models too`);
  }
  return symbols;
}
