// Timing the rANS variants against each other.
import assert from "node:assert/strict";
import { allocate, bytesOf, copyIn, scoped, withMemory } from "../../src/base/memory.js";
import { FREQUENCIES_BYTES } from "../../src/entropy/codecs/addresses.js";
import { ransStandardDividing } from "../../src/entropy/codecs/encoder.js";
import {
  type Codec,
  type Coding,
  codecFor,
  NO_CONTEXTS,
  ransStandard,
} from "../../src/entropy/codecs/index.js";
import { fastestSeconds } from "../../src/stats/timing.js";

/** As in the author's experiment, and in our adaptive blocks. */
export const TABLE_LOG = 14;
/** The variants take turns, so that a slow spell of the machine does not fall on one of them. */
const ROUNDS = 7;
const SECONDS_PER_TURN = 0.02;

export const variants = {
  "fixed accuracy, k = 2": codecFor({ codec: "rans", accuracy: 2 }),
  "fixed accuracy, k = 3": codecFor({ codec: "rans", accuracy: 3 }),
  "standard, division": ransStandardDividing,
  "standard, reciprocals": ransStandard,
} satisfies Record<string, Codec>;

export type Variant = keyof typeof variants;
export const variantNames = Object.keys(variants) as Variant[];

/** Each method does what is not to be timed, and returns what is. */
export interface Model {
  encoder(coding: Coding): () => Uint8Array;
  decoder(coding: Coding, payload: Uint8Array): () => void;
}

export interface Outcome {
  payload: Uint8Array;
  /** In MB/s. */
  encode: number;
  decode: number;
}

export type Race = Record<Variant, Outcome>;

function takeTurn(data: Uint8Array, codec: Codec, lanes: number, model: Model): Outcome {
  const speed = (work: () => unknown): number =>
    data.length / fastestSeconds(() => scoped(work), SECONDS_PER_TURN) / 1e6;
  const tables = { tableLog: TABLE_LOG, count: 1, frequencies: allocate(FREQUENCIES_BYTES), map: 0 };
  const coding = {
    codec,
    tables,
    lanes,
    symbols: copyIn(data).address,
    contexts: NO_CONTEXTS,
    count: data.length,
  };
  const encoder = model.encoder(coding);
  const payload = encoder().slice();
  const encode = speed(encoder);

  const output = copyIn(new Uint8Array(data.length));
  const decode = speed(model.decoder({ ...coding, symbols: output.address }, bytesOf(copyIn(payload))));
  assert.deepEqual(bytesOf(output), data, `${codec.label} does not round-trip`);
  return { payload, encode, decode };
}

/** The best speeds of each variant. Checks each round trip, and that division and reciprocals give the same bytes. */
export function race(data: Uint8Array, lanes: number, model: Model): Race {
  const best = {} as Race;
  for (let round = 0; round < ROUNDS; round++) {
    for (const name of variantNames) {
      const turn = withMemory(data.length, () => takeTurn(data, variants[name], lanes, model));
      const { encode, decode } = best[name] ?? turn;
      best[name] = { ...turn, encode: Math.max(encode, turn.encode), decode: Math.max(decode, turn.decode) };
    }
  }
  assert.deepEqual(best["standard, division"].payload, best["standard, reciprocals"].payload);
  return best;
}
