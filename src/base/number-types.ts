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

/** numpy's `dtype.name` for an array of anything but plain numbers. */
export type NumpyType =
  | "bool"
  | `${"float128" | `complex${64 | 128 | 256}` | `${"datetime" | "timedelta"}64${"" | `[${string}]`}`}${"" | "be"}`
  | `${"bytes" | "void" | "str"}${number}`;

/** Each of those names, without `be`, and the numbers that one element consists of. */
const NUMPY_TYPES: [pattern: RegExp, type: (typeof numberTypes)[number]][] = [
  [/^bool$/, "u8"],
  [/^complex(64)$/, "f32"],
  [/^complex(128)$/, "f64"],
  [/^(?:float(128)|complex(256))$/, "u64"],
  [/^(?:datetime|timedelta)64(?:\[\d*[a-zA-Z]{1,2}\])?$/, "i64"],
  [/^(?:bytes|void)([1-9]\d{0,9})$/, "u8"],
  [/^str([1-9]\d{0,9})$/, "u32"],
];

export interface ElementType {
  type: NumberType;
  /** The size of an element, if its name gives that apart from the size of its numbers. */
  elementBytes?: number;
}

export function bytesInNumber(type: NumberType): number {
  return Number(type.replace(/\D/g, "")) / 8;
}

/** What `name` means, whether it is spelt as we do or as numpy does. Undefined if it is not the name of a type. */
export function typeNamed(name: unknown): ElementType | undefined {
  if (typeof name !== "string") return undefined;
  const order = name.endsWith("be") ? "be" : "";
  const stem = name.slice(0, name.length - order.length);
  const plain = numberTypes.find((type) => stem === type || stem === longTypeName(type));
  if (plain) return { type: `${plain}${order}` };
  for (const [pattern, type] of NUMPY_TYPES) {
    const match = pattern.exec(stem);
    if (!match) continue;
    const bits = match[1] ?? match[2];
    if (bits === undefined) return { type: `${type}${order}` };
    const elementBytes = Number(bits) / 8;
    return elementBytes % bytesInNumber(type) === 0 ? { type: `${type}${order}`, elementBytes } : undefined;
  }
  return undefined;
}
