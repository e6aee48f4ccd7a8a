// The names under which the second decoder reports what it met.

export const span = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

const each = (prefix: string, values: (string | number)[]) => values.map((value) => `${prefix} ${value}`);

/** Every chunk kind, block kind and codec. */
export const KINDS = [
  ...each("chunk", ["stored", "plain", "records", "packed"]),
  ...each("block", ["stored", "run", "order0", "repeat", "order1", "cross-plane", "adaptive"]),
  ...each("codec tans", ["linear", "precise", "simple", "step", "random", "none"]),
  ...each("codec rans", span(0, 8)),
  "codec rans-standard",
];

export const FEATURES = [
  ...KINDS,
  ...["checksums", "no checksums", "concatenation", "zero padding", "empty frame", "record offset"],
  ...each("word", span(0, 8)),
  ...each("index width", [1, 2, 4]),
  ...each("lanes", [1, 2, 4, 8, 16, 32]),
  ...each("table log", span(5, 15)),
  ...each("table", ["exact", "scaled", "of one symbol"]),
  ...each("levels", ["smooth", "direct"]),
  ...each("rate", span(1, 7)),
];
