// What a chunk of numbers looks like: some leading bytes, records of fields, and the bytes left over.

/** In the order of their codes. A `brain` float is the top half of an f32. */
export const numberKinds = ["unsigned", "signed", "float", "brain"] as const;
export type NumberKind = (typeof numberKinds)[number];

export interface NumberType {
  /** In bytes. */
  width: number;
  kind: NumberKind;
  bigEndian: boolean;
}

export interface Field extends NumberType {
  /** Where it starts in its record. */
  offset: number;
}

export interface Shape {
  /** Bytes before the first record. */
  head: number;
  stride: number;
  /** They cover the record, and are listed in the order in which they are coded. */
  fields: Field[];
  /** Records in a row of an image or grid, or 0. */
  row: number;
}

export const MAX_STRIDE = 256;
/** The width of a field whose words have 64 bits. */
export const WIDE = 8;

const WIDTHS: Record<NumberKind, number[]> = {
  unsigned: [1, 2, 3, 4, WIDE],
  signed: [1, 2, 3, 4, WIDE],
  float: [2, 4, WIDE],
  brain: [2],
};
const PREFIXES: Record<NumberKind, string> = { unsigned: "u", signed: "i", float: "f", brain: "bf" };

export function isValidType({ width, kind, bigEndian }: NumberType): boolean {
  return WIDTHS[kind].includes(width) && !(bigEndian && width === 1);
}

export function isFloat({ kind }: NumberType): boolean {
  return kind === "float" || kind === "brain";
}

/** "i16", "f32be". */
export function typeName({ width, kind, bigEndian }: NumberType): string {
  return `${PREFIXES[kind]}${8 * width}${bigEndian ? "be" : ""}`;
}

export function recordCount({ head, stride }: Pick<Shape, "head" | "stride">, size: number): number {
  return Math.floor((size - head) / stride);
}
