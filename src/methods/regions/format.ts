// What the encoder and the decoder of regions agree on.

/** An entry of the list names its part in one byte. */
export const MOST_PARTS = 256;

/**
 * A split of records by field says what they were by starting with so many empty parts. Each takes one byte and changes
 * nothing in decoding, but lets `list` and `stats` describe the chunk from the file alone.
 */
export const RECORD_LABELS = {
  sqlite: { emptyParts: 1, description: "SQLite rows by column" },
  protobuf: { emptyParts: 2, description: "protobuf messages by field" },
};
