// The fields after a frame's version, which say what its chunks depend on.
import { VarintReader, varint } from "../base/bytes.js";
import { corrupt, unsupported } from "../base/errors.js";
import { times } from "../base/lists.js";
import { FLAG, KNOWN_FLAGS, MAGIC, VERSION } from "./format.js";

export interface FrameHeader {
  checked: boolean;
  /** How far back in the frame a copy may reach, or 0. */
  window: number;
  base: { length: number; hash: bigint } | undefined;
  /** Its id. */
  dictionary: number | undefined;
  /** Whether checksums are seeded by the chunk before, and not by the offset. */
  isLinked: boolean;
  /** Whether it has one chunk and no end marker. */
  isSingle: boolean;
}

/** Parsers are fed a byte at a time. */
type Parser<Result> = Generator<undefined, Result, number>;

export function* parseVarint(): Parser<number> {
  const number = new VarintReader();
  while (number.add(yield));
  return number.value;
}

function* parseWord(): Parser<number> {
  return ((yield) | ((yield) << 8) | ((yield) << 16) | ((yield) << 24)) >>> 0;
}

function* parseBase(): Parser<FrameHeader["base"]> {
  return {
    length: yield* parseVarint(),
    hash: BigInt(yield* parseWord()) + (BigInt(yield* parseWord()) << 32n),
  };
}

export function* parseFrameHeader(flags: number): Parser<FrameHeader> {
  if (flags & ~KNOWN_FLAGS) throw unsupported(`frame flags ${flags}`);
  const window = flags & FLAG.window ? yield* parseVarint() : 0;
  if (flags & FLAG.window && window === 0) throw corrupt("a frame claims a window of no bytes");
  return {
    checked: (flags & FLAG.checked) !== 0,
    window,
    base: flags & FLAG.base ? yield* parseBase() : undefined,
    dictionary: flags & FLAG.dictionary ? yield* parseWord() : undefined,
    isLinked: (flags & FLAG.isLinked) !== 0,
    isSingle: (flags & FLAG.isSingle) !== 0,
  };
}

export function word(number: number): number[] {
  return times(4, (index) => (number >>> (8 * index)) & 255);
}

export function writeFrameHeader({
  checked,
  window,
  base,
  dictionary,
  isLinked,
  isSingle,
}: FrameHeader): Uint8Array {
  const bytes = [...MAGIC, VERSION, 0];
  const flag = (bit: number, ...fields: number[]): void => {
    bytes[MAGIC.length + 1] |= bit;
    bytes.push(...fields);
  };
  if (checked) flag(FLAG.checked);
  if (window > 0) flag(FLAG.window, ...varint(window));
  if (base)
    flag(
      FLAG.base,
      ...varint(base.length),
      ...[base.hash % 2n ** 32n, base.hash >> 32n].map(Number).flatMap(word),
    );
  if (dictionary !== undefined) flag(FLAG.dictionary, ...word(dictionary));
  if (isLinked) flag(FLAG.isLinked);
  if (isSingle) flag(FLAG.isSingle);
  return new Uint8Array(bytes);
}

/** A dictionary's id, as people see it. */
export function formatId(id: number): string {
  return id.toString(16).padStart(8, "0");
}
