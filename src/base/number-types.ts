// The names by which a user says what type of numbers an input holds.

export const numberTypes = [
  "u8",
  "i8",
  "u16",
  "i16",
  "i24",
  "u32",
  "i32",
  "u64",
  "i64",
  "f16",
  "bf16",
  "f32",
  "f64",
] as const;
export type NumberType = `${(typeof numberTypes)[number]}${"" | "be"}`;

const LONG_KINDS = { u: "uint", i: "int", f: "float", bf: "bfloat" } as const;
type Kind = keyof typeof LONG_KINDS;
/** A type as numpy spells it: `float64` for `f64`. */
export type LongNumberType = {
  [K in Kind]: {
    [T in NumberType]: T extends `${K}${infer Rest}` ? `${(typeof LONG_KINDS)[K]}${Rest}` : never;
  }[NumberType];
}[Kind];

export function longTypeName(type: NumberType): LongNumberType {
  return type.replace(/^\D+/, (kind) => LONG_KINDS[kind as Kind]) as LongNumberType;
}

/** The type that `name` spells in either way, if any. */
export function typeNamed(name: unknown): NumberType | undefined {
  return numberTypes
    .flatMap((type) => [type, `${type}be`] as const)
    .find((type) => name === type || name === longTypeName(type));
}
