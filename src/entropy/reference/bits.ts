// Bit strings are little-endian throughout: bit i is bit i mod 8 of byte floor(i / 8).

/** A number of `width` bits. */
export interface Field {
  readonly bits: number;
  readonly width: number;
}

/** floor(log2(value)) + 1, and 0 for 0. */
export function bitLength(value: number): number {
  return value < 2 ** 32 ? 32 - Math.clz32(value) : 32 + bitLength(Math.floor(value / 2 ** 32));
}

/** Joins fields into one bit string, the first field lowest. */
export function packFields(fields: readonly Field[]): Uint8Array {
  const bytes = new Uint8Array(Math.ceil(totalWidth(fields) / 8));
  let position = 0;
  for (const { bits, width } of fields) {
    for (let rest = bits, end = position + width; position < end; position++, rest = Math.floor(rest / 2)) {
      bytes[Math.floor(position / 8)] |= (rest % 2) << (position % 8);
    }
  }
  return bytes;
}

export function totalWidth(fields: readonly Field[]): number {
  return fields.reduce((sum, { width }) => sum + width, 0);
}

/** The number in bits [position, position + width), which must lie inside `bytes`. */
export function readField(bytes: Uint8Array, position: number, width: number): number {
  let bits = 0;
  for (let at = position + width - 1; at >= position; at--) {
    bits = 2 * bits + ((bytes[Math.floor(at / 8)] >> (at % 8)) & 1);
  }
  return bits;
}
