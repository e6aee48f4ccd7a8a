import { AnsError } from "../../base/errors.js";
import { checkArray } from "../reference/arguments.js";
import { BLOCK, SYMBOLS, WORDS_END } from "./addresses.js";
import { type Choices, loadChoices, loadNumbers, manyModels, oneModel, prepare, refuse } from "./choices.js";
import { resetStates, writeHeader } from "./message-header.js";
import type { Model } from "./model.js";

/** Lanes are faster but cost about 28 bytes, so they join once the message is long enough to make that 0.2%. */
const INTERLEAVE_AFTER_BYTES = 1 << 14;

/** Encodes symbols under one model. The bytes hold neither the model nor the number of symbols. */
export function encode(symbols: ArrayLike<number>, model: Model): Uint8Array;
/** Encodes symbols[i] under models[indexes[i]]. */
export function encode(
  symbols: ArrayLike<number>,
  models: readonly Model[],
  indexes: ArrayLike<number>,
): Uint8Array;
export function encode(
  symbols: ArrayLike<number>,
  models: Model | readonly Model[],
  indexes?: ArrayLike<number>,
): Uint8Array {
  checkArray("symbols", symbols);
  if (!Array.isArray(models)) {
    if (indexes !== undefined)
      throw new AnsError("INVALID_INPUT", "indexes need an array of models to choose from");
    return encodeMessage(symbols, oneModel(models as Model, symbols.length));
  }
  const choices = manyModels(models, indexes as ArrayLike<number>);
  if (choices.count !== symbols.length) {
    const message = `each symbol needs one model index, but there are ${symbols.length} symbols and ${choices.count} indexes`;
    throw new AnsError("INVALID_INPUT", message);
  }
  return encodeMessage(symbols, choices);
}

/** Works from the last block to the first, so that the decoder runs forwards. */
function encodeMessage(symbols: ArrayLike<number>, choices: Choices): Uint8Array {
  const machine = prepare(choices);
  const { kernels, u8 } = machine;
  resetStates(u8);
  const pieces: Uint8Array[] = [];
  let wordBytes = 0;
  let interleaved = 0;
  for (let end = choices.count; end > 0; ) {
    const start = BLOCK * Math.floor((end - 1) / BLOCK);
    if (interleaved === 0 && wordBytes >= INTERLEAVE_AFTER_BYTES) interleaved = end;
    loadChoices(machine, choices, start, end);
    loadNumbers(machine, SYMBOLS, symbols, start, end);
    const first =
      interleaved > 0 ? kernels.encodeInterleaved(end - start) : kernels.encodeSingle(end - start);
    if (first === 0) refuse(choices, symbols);
    // Nothing overwrites the words of the last call before they are copied into the message.
    pieces.push(start === 0 ? u8.subarray(first, WORDS_END) : u8.slice(first, WORDS_END));
    wordBytes += WORDS_END - first;
    end = start;
  }

  const message = writeHeader(u8, interleaved, wordBytes);
  let offset = message.length;
  for (const piece of pieces) {
    offset -= piece.length;
    message.set(piece, offset);
  }
  return message;
}
