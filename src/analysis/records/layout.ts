// What the parsers' kernels write, and TypeScript reads. Both languages read this file.

/** What a field holds. */
export const UNPARSED = 0;
/** Lengths and headers, which describe other values. */
export const FRAMING = 1;
export const STRINGS = 2;
/** Integers and floats as SQLite stores them, high byte first. */
export const BIG_ENDIAN = 3;
/** Numbers of any other form: varints, and those that have a tag before them. */
export const OTHER_NUMBERS = 4;
/** Each value is a whole array of 16-bit offsets, high byte first. */
export const CELL_POINTERS = 5;

/** The fields of one input. The values of any further ones stay unparsed, which is field 0. */
export const MOST_FIELDS = 2048;

/** The 32-bit counters of a field, by their offsets. */
export const HOLDS = 0;
export const COUNT = 4;
export const BYTES = 8;
export const LAST_LENGTH = 12;
/** How many values differ in length from the one before. */
export const LENGTH_CHANGES = 16;
/** The field that came just before its latest value. */
export const PREDECESSOR = 20;
export const PREDECESSOR_CHANGES = 24;
export const FIELD_BYTES = 32;

/** A value is noted as two 16-bit numbers: its field, and its length. A longer one is noted in several slices. */
export const VALUE_BYTES = 4;
export const LONGEST_VALUE = 0xffff;

/** A parser may read this far past the end that it is given. */
export const OVERREAD = 32;
/** The bytes of zeros that each parser needs for its own tables. */
export const PARSER_TABLES = 1 << 15;
