import { corrupt } from "../../base/errors.js";
import { allocate, claimTables, copyIn } from "../../base/memory.js";
import type { Decoder } from "../decoder.js";
import { indexWidth, MAX_ALPHABET, packedLength } from "./alphabet.js";
import { kernels } from "./generated/decoder.js";

const EXPANSIONS_BYTES = 8 * 256;

export const decoder: Decoder = {
  cost: 1,
  open(reader, size) {
    const symbols = reader.byte();
    if (symbols < 2 || symbols > MAX_ALPHABET) throw corrupt(`a packed chunk has ${symbols} symbols`);
    // An index past the end stands for 0.
    const alphabet = new Uint8Array(MAX_ALPHABET);
    alphabet.set(reader.take(symbols));
    const width = indexWidth(symbols);
    const length = packedLength(size, width);
    return {
      description: `packed ${8 / width} to a byte`,
      streams: [{ name: "packed bytes", length }],
      rawBytes: 0,
      restore(output, next) {
        const packed = allocate(length);
        next(packed);
        claimTables(EXPANSIONS_BYTES);
        kernels.unpack(packed, output, length, copyIn(alphabet).address, width);
      },
    };
  },
};
