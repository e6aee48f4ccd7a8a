// Records whose numbers are of a type that the user names. Only their alignment is left to find.
import { least, times } from "../../../base/lists.js";
import type { NumberType as TypeName } from "../../../base/number-types.js";
import type { Field, NumberKind, NumberType } from "../shape.js";
import { priceFields, type Tiling } from "./find-fields.js";
import type { Sample } from "./sample.js";

const BYTE: NumberType = { width: 1, kind: "unsigned", bigEndian: false };
const KINDS: Record<string, NumberKind> = { u: "unsigned", i: "signed", f: "float", b: "brain" };
/** Numbers are taken to end with the chunk unless another alignment is this much cheaper. */
const MISALIGNED = 0.97;

export function parseType(name: TypeName): NumberType {
  const width = Number(name.replace(/\D/g, "")) / 8;
  return { width, kind: KINDS[name[0]], bigEndian: width > 1 && name.endsWith("be") };
}

/** As many numbers as fit in a record from `start` on, and then bytes. */
function fill(type: NumberType, start: number, stride: number): Field[] {
  const fields: Field[] = [];
  for (let at = 0; at < stride; at += fields[fields.length - 1].width)
    fields.push({ ...(at + type.width <= stride ? type : BYTE), offset: start + at });
  return fields;
}

/** `sample` is taken from a chunk of `size` bytes. Without a type, its records are bytes. */
export function givenTiling(sample: Sample, size: number, type: NumberType = BYTE): Tiling {
  const { stride } = sample;
  const alignments = stride % type.width === 0 ? type.width : stride;
  const starts = times(alignments, (i) => (size + i) % alignments);
  const tilings = priceFields(
    sample,
    size / stride,
    starts.map((start) => fill(type, start, stride)),
  );
  return least(tilings, (tiling) => (tiling === tilings[0] ? MISALIGNED : 1) * tiling.bits);
}
