// What the codecs are. encoder.ts and decoder.ts run them, apart, so that a program carries only the one it needs.
import type { Address } from "../../base/memory.js";
import type { Coder } from "../reference/coder.js";
import { type Shuffle, shuffles } from "../reference/shuffles.js";

export { type Coder, type Shuffle, shuffles };

/** How a stream holds the states of its lanes. */
interface StateFormat {
  /** Where every lane starts, and the least value of a state. */
  initial: number;
  /** Bits stored for each final state. */
  bits: number;
  /** Whether the stream is counted in bits, and so starts with padding. */
  padded: boolean;
}

/** One way to code bytes under frequency tables. */
export interface Codec {
  coder: Coder;
  /** The byte that names it in a chunk. Permanent. */
  tag: number;
  /** For people: "tans linear". */
  label: string;
  /** How many interleaved states make it fastest on a long block. */
  lanes: number;
  states(tableLog: number): StateFormat;
}

/** Stands for the address of the contexts when one table serves every symbol. */
export const NO_CONTEXTS: Address = 0;

/** An alphabet whose symbols stand for two bytes each. Only tANS with the shuffle `linear` takes one. */
export interface Pairs {
  size: number;
  /** u16 for each symbol. Symbol 0 is the escape: the encoder uses it for every pair that is not listed. */
  values: Address;
}

/** Frequency tables in kernel memory. */
export interface Tables {
  tableLog: number;
  count: number;
  /** FREQUENCIES_BYTES for each table. */
  frequencies: Address;
  /** A byte for each context: the table that it selects. */
  map: Address;
  /** Makes one table, as long as this alphabet. */
  pairs?: Pairs;
  /** For a table that never changes: its `shuffle` array under each tANS codec that has used it, by that codec's tag. */
  shuffles?: Map<number, Uint8Array>;
}

/** Symbols in kernel memory, and how they are coded. */
export interface Coding {
  codec: Codec;
  tables: Tables;
  lanes: number;
  symbols: Address;
  /** A byte for each symbol. They may be the symbols themselves, one round of lanes earlier. */
  contexts: Address;
  count: number;
}

export const MAX_ACCURACY = 8;

const tans = (shuffle: Shuffle, tag: number): Codec => ({
  coder: { codec: "tans", shuffle },
  tag,
  label: `tans ${shuffle}`,
  lanes: 32,
  states: (tableLog) => ({ initial: 1 << tableLog, bits: tableLog, padded: true }),
});

const fixedAccuracy = (accuracy: number): Codec => ({
  coder: { codec: "rans", accuracy },
  tag: 0x10 + accuracy,
  label: `rans k=${accuracy}`,
  lanes: 32,
  states: (tableLog) => ({ initial: 1 << (tableLog + accuracy), bits: tableLog + accuracy, padded: true }),
});

/** Duda's rANS with word renormalisation. Its encoder multiplies by reciprocals. */
export const ransStandard: Codec = {
  coder: { codec: "rans-standard" },
  tag: 0x20,
  label: "rans-standard",
  lanes: 32,
  states: () => ({ initial: 1 << 15, bits: 32, padded: false }),
};

/** Every codec, with each value of its parameter. */
export const codecs: readonly Codec[] = [
  // The order of the shuffles is that of their tags.
  ...shuffles.map(tans),
  ...Array.from({ length: MAX_ACCURACY + 1 }, (_, accuracy) => fixedAccuracy(accuracy)),
  ransStandard,
];

export type CodecName = Coder["codec"];
export const codecNames: readonly CodecName[] = ["tans", "rans", "rans-standard"];

export function takesPairs({ coder }: Codec): boolean {
  return coder.codec === "tans" && coder.shuffle === "linear";
}

export function codecByTag(tag: number): Codec | undefined {
  return codecs.find((codec) => codec.tag === tag);
}

function parameterOf(coder: Coder): unknown {
  return "shuffle" in coder ? coder.shuffle : "accuracy" in coder ? coder.accuracy : undefined;
}

export function codecFor(wanted: Coder): Codec {
  const found = codecs.find(
    ({ coder }) => coder.codec === wanted.codec && parameterOf(coder) === parameterOf(wanted),
  );
  if (!found) throw new Error(`no codec is registered for ${JSON.stringify(wanted)}`);
  return found;
}
