// The names under which the second decoder reports what it met.

export const span = (first: number, last: number) =>
  Array.from({ length: last - first + 1 }, (_, i) => first + i);

const each = (prefix: string, values: (string | number)[]) => values.map((value) => `${prefix} ${value}`);

/** Every block kind and codec, and the chunk kinds of docs/format.md itself that have no parts. */
export const KINDS = [
  ...each("chunk", ["stored", "plain", "transpose", "packed"]),
  ...each("block", ["stored", "run", "order0", "repeat", "order1", "context", "adaptive", "pairs"]),
  ...each("codec tans", ["linear", "precise", "simple", "step", "random", "none"]),
  ...each("codec rans", span(0, 8)),
  "codec rans-standard",
];

const MATCHES_FEATURES = [
  "chunk matches",
  "preset",
  ...each("matches", ["without sequences", "distances by token", "new distance", "overlap"]),
  ...each("matches", ["calls", "operands", "BL", "ADRP"]),
  ...each("matches filter", [0, 1, 3, 4, 5, 6, 7]),
  ...span(0, 3).flatMap((top) => each(`matches top ${top}, low`, span(0, 3 - top))),
  ...each("matches recent", span(0, 7)),
  ...each("matches excess of", span(1, 4)),
];

const WIDE_TYPES = [
  ...["u", "i"].flatMap((kind) => [16, 24, 32, 64].map((bits) => kind + bits)),
  "f16",
  "f32",
  "f64",
  "bf16",
];

const NUMBERS_FEATURES = [
  "chunk numbers",
  ...each("numbers", ["head", "tail", "centre", "stretch", "stretches", "favourite", "token too wide"]),
  ...each("numbers", ["scales", "neighbour", "neighbours"]),
  ...each("numbers neighbour in", ["its series", "another series"]),
  ...each("numbers term of", ["its column", "another column"]),
  ...each("numbers precision", span(1, 6)),
  ...each("numbers reading", ["multiple", "steps", "quotient", "product", "single", "dictionary"]),
  ...each("numbers", ["low steps", "high steps", "low corrections", "high corrections"]),
  ...each("numbers type", ["u8", "i8", ...WIDE_TYPES, ...WIDE_TYPES.map((type) => `${type}be`)]),
];

const MIXING_FEATURES = [
  "chunk mixing",
  ...each("mixing", [
    "bytes",
    "numbers",
    "second span",
    "without steps",
    "stride",
    "lines",
    "calls",
    "filter",
  ]),
  ...each("mixing context", span(0, 15)),
  ...each("mixing trusted match", ["holds", "fails"]),
  ...each("mixing", ["rows", "dictionary", "exact", "uniform", "refined", "unrefined"]),
  ...each("mixing earlier series", span(0, 2)),
];

const NESTING_FEATURES = [
  ...each("chunk", ["regions", "mask"]),
  ...each("part", ["empty", "stored", "plain", "transpose", "packed", "matches", "numbers", "mixing"]),
  ...each("part", ["regions", "mask", "as large as its holder"]),
  ...each("part at depth", span(1, 3)),
  "parts of the largest total",
  ...each("regions", ["n 0", "n 255", "empty entry"]),
  ...each("mask", ["head", "tail", "byte above 1"]),
  ...each("mask width", span(1, 8)),
];

const COLUMNS_FEATURES = [
  "chunk columns",
  "part columns",
  ...each("columns", ["none", "text", "words", "numbers", "floats"]),
  ...each("columns source", ["part", "stream", "by tape", "by source"]),
  ...each("columns", ["shared tape", "escape", "branch", "negative", "radix", "float wraps"]),
  ...each("columns recall", ["without cells", "a cell", "an empty cell"]),
  ...each("columns symbol", span(0, 4)),
  ...each("columns twin", ["with a value", "without a value"]),
  ...each("columns width", [1, 2, 4, 8]),
  ...each("columns stores", [0, 1]),
  ...each("columns terms", span(0, 4)),
  ...each("columns digits", span(0, 2)),
  ...each("columns", ["no decimals", "some decimals", "all decimals"]),
  ...each("columns most", ["sources", "streams", "columns", "memory", "visits", "pieces"]),
  "columns more tapes than contexts",
];

const COPIES_FEATURES = [
  ...["window", "base", "chunk copies", "copies of nothing"],
  ...each("copies from", ["the base", "an earlier chunk", "their chunk"]),
  ...each("copies carry", [-1, 0, 1]),
];

const MESSAGE_FEATURES = [
  ...["dictionary", "dictionary plain", "dictionary trained"],
  ...each("chunk", ["first message", "next message", "short message"]),
  ...each("message token", span(256, 261)),
  ...each("message table", ["built", "halved", "left as it was"]),
  ...each("message", [
    "overlap",
    "most digits",
    "out of reach of an earlier one",
    "with steps that teach nothing",
  ]),
];

export const FEATURES = [
  ...KINDS,
  ...MATCHES_FEATURES,
  ...NUMBERS_FEATURES,
  ...MIXING_FEATURES,
  ...NESTING_FEATURES,
  ...COLUMNS_FEATURES,
  ...COPIES_FEATURES,
  ...MESSAGE_FEATURES,
  ...["linked", "single"],
  ...["checksums", "no checksums", "concatenation", "zero padding", "empty frame", "record offset"],
  ...each("word", span(0, 8)),
  ...each("index width", [1, 2, 4]),
  ...each("lanes", [1, 2, 4, 8, 16, 32]),
  ...each("table log", span(5, 15)),
  ...each("table", ["exact", "scaled", "of one symbol"]),
  ...each("levels", ["smooth", "direct"]),
  ...each("rate", span(1, 7)),
  ...each("pairs", ["escaped", "and a byte"]),
];
