// Generated records, and the ways in which people write them down.
import { seededRandom } from "../../entropy/reference/sequences.js";

/** Each character is a byte, so that a text can hold bad UTF-8. */
export const bytesOf = (text) => new Uint8Array(Buffer.from(text, "latin1"));

export function dice(seed) {
  const random = seededRandom(seed);
  const below = (limit) => Math.floor(random() * limit);
  const pick = (items) => items[below(items.length)];
  const spell = (length, letters = "abcdefghijklmnopqrstuvwxyz") =>
    Array.from({ length }, () => pick(letters)).join("");
  return { random, below, pick, spell };
}

const padded = (number, length) => String(number).padStart(length, "0");
const timeOf = (seconds) => new Date(1.7e12 + 1000 * seconds).toISOString();

/** A rising count, written by `write`. */
const rising =
  (write) =>
  ({ below }) => {
    const stride = 2 ** below(18);
    let count = below(1000);
    return () => {
      count += below(stride) + 1;
      return write(count);
    };
  };

/** Each makes a function from the cells so far in a row to the next. */
export const KINDS = {
  serial: rising(String),
  time: rising(timeOf),
  dayFirst: rising((seconds) => timeOf(seconds).replace(/^(\d+)-(\d+)-(\d+)T(.{5}).*/, "$3/$2/$1 $4")),
  constant: () => () => "same",
  integer: ({ below, pick }) => {
    const range = pick([2, 100, 300, 1e5, 2 ** 32, 2 ** 53]);
    return () => String(below(range) - pick([0, 0, range / 2]));
  },
  wide: ({ spell, pick }) => {
    const length = pick([17, 18, 19, 20, 25]);
    return () => pick(["", "", "-"]) + spell(length, "0123456789");
  },
  padded: ({ below }) => {
    const length = 2 + below(8);
    return () => padded(below(5000), length);
  },
  price: ({ below }) => {
    const decimals = 1 + below(6);
    return () => ((below(2e5) - 1000) / 100).toFixed(decimals);
  },
  shortest: ({ random, below, pick }) => {
    const round = pick([Number, Math.fround, (real) => Number(real.toFixed(3))]);
    return () => String(round((random() - 0.3) * 10 ** below(4)));
  },
  exponent: (d) => () => (d.random() * 10 ** (d.below(40) - 20)).toExponential(3),
  address: (d) => () => `10.${d.below(3)}.${d.below(256)}.${d.below(256)}`,
  hex: ({ spell, pick }) => {
    const [length, digits] = [pick([4, 15, 16, 40]), pick(["0123456789abcdef", "0123456789ABCDEF"])];
    return () => spell(length, digits);
  },
  word: ({ spell, below, pick, random }) => {
    const words = Array.from({ length: pick([2, 10, 250, 600]) }, () => spell(3 + below(8)));
    return () => words[Math.floor(random() ** 2 * words.length)];
  },
  letters: ({ spell, pick }) => {
    const [length, letters] = [pick([8, 10, 33]), pick(["acgt", "ABCXYZabcxyz"])];
    return () => spell(length, letters);
  },
  prose: ({ spell, below, pick }) => {
    const words = Array.from({ length: 50 }, () => spell(2 + below(6)));
    return () => Array.from({ length: 1 + below(6) }, () => pick(words)).join(" ");
  },
  // These follow from earlier cells.
  copy: (d) => (row) => (d.below(10) > 0 ? (row.at(-1) ?? "") : d.spell(5)),
  longer: (d) => (row) => `${row.at(-1)}/${d.spell(2)}`,
  total: () => (row) => String((Number(row.at(-1)) || 0) + (Number(row.at(-2)) || 0)),
  scaled: ({ pick }) => {
    const factor = pick([-3, 1000, 2 ** 40 + 0.5]);
    return (row) => String(Math.round(factor * (Number(row.at(-1)) || 0)));
  },
  lookedUp: ({ spell }) => {
    const known = new Map();
    return ([key]) => known.get(key) ?? known.set(key, spell(4)).get(key);
  },
  counter: ({ below }) => {
    const counts = new Map();
    return (row) =>
      String(counts.set(row.at(-1), (counts.get(row.at(-1)) ?? below(1e6)) + 1).get(row.at(-1)));
  },
};

// biome-ignore format: a list
export const ODD_CELLS = [
  "", " ", "007", "-0", "-0.0", "+1", "1e5", "1.", ".5", "1.50", "0.0000000000000000000000000001", "1,5", "-", "--1", "NaN", "null",
  "2023-02-30T00:00:00.000Z", "2023-13-99T24:60:61.000Z", "1234567890123456789012345", "9223372036854775807",
  "9223372036854775808", "-9223372036854775808", "18446744073709551616", "0x1F", "256.256.256.256",
  "\xff\xfe", "\xc3", "\x00", "\x1b[31m", "a\nb", "a\r\nb", '"', "'", "\\", "<", "a,b", "x".repeat(300),
];

/** `count` rows with a cell of each of the `kinds`, of which the share `odd` are replaced by odd ones. */
export function records(kinds, count, seed, odd = 0) {
  const makers = kinds.map((kind, i) => KINDS[kind](dice(1000 * seed + i)));
  const { random, pick } = dice(seed);
  const rows = Array.from({ length: count }, () => makers.reduce((row, make) => row.concat(make(row)), []));
  return {
    names: kinds.map((kind, i) => (kinds.indexOf(kind) === i ? kind : `${kind}_${"abcdefghij"[i % 10]}`)),
    rows: rows.map((row) => row.map((cell) => (random() < odd ? pick(ODD_CELLS) : cell))),
  };
}

const isNumber = (cell) => /^-?\d+(\.\d+)?(e[-+]?\d+)?$/.test(cell);
const linesOf = (lines) => `${lines.join("\n")}\n`;
export const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;

export function delimited({ names, rows }, delimiter = ",") {
  const written = (cell) => (cell.includes(delimiter) || /["\n]/.test(cell) ? quoted(cell) : cell);
  return linesOf([names, ...rows].map((row) => row.map(written).join(delimiter)));
}

function objectOf(names, row) {
  const members = row.map((cell, i) => `"${names[i]}":${isNumber(cell) ? cell : JSON.stringify(cell)}`);
  return `{${members[0]},"more":{${members.slice(1)}}}`;
}

function elementOf(names, [text, ...rest]) {
  return `  <row${rest.map((cell, i) => ` ${names[i + 1]}="${cell}"`).join("")}>${text}</row>`;
}

function entryOf(names, [first, ...rest], i) {
  const tokens = rest.map((cell, j) => `${names[j + 1]}=${cell}`);
  const trace = i % 7 === 0 ? `\n\tat Server.handle(Server.java:${i % 90})` : "";
  return `${timeOf(i)} ${i % 5 ? "INFO served" : "WARN slow"} ${first} ${tokens.join(" ")}${trace}`;
}

function readOf(row, i) {
  const { spell } = dice(i);
  return `@run:${row.slice(0, 3).join(":")}\n${spell(36, "ACGT")}\n+\n${spell(36, "FFFF:,#@+")}`;
}

const sqlValue = (cell) => (isNumber(cell) ? cell : `'${cell.replaceAll("'", "''")}'`);

export const WRITERS = {
  csv: (table) => delimited(table),
  tsv: (table) => delimited(table, "\t"),
  jsonLines: ({ names, rows }) => linesOf(rows.map((row) => objectOf(names, row))),
  json: ({ names, rows }) => `[${rows.map((row) => objectOf(names, row))}]`,
  xml: ({ names, rows }) => linesOf(["<rows>", ...rows.map((row) => elementOf(names, row)), "</rows>"]),
  sql: ({ rows }) => linesOf(rows.map((row) => `INSERT INTO sales VALUES(${row.map(sqlValue)});`)),
  log: ({ names, rows }) => linesOf(rows.map((row, i) => entryOf(names, row, i))),
  aligned: ({ rows }) => linesOf(rows.map((row) => row.map((cell) => cell.padStart(12)).join(" "))),
  leftAligned: ({ rows }) => linesOf(rows.map((row) => row.map((cell) => cell.padEnd(12)).join(""))),
  abutting: ({ rows }) => linesOf(rows.map((row) => row.map((cell) => cell.padStart(5, "x")).join(""))),
  spaced: (table) => delimited(table, " "),
  coloured: ({ rows }) =>
    linesOf(rows.map((row) => row.map((cell, i) => `\x1b[3${i}m${cell}\x1b[0m`).join(" "))),
  oneLine: ({ rows }) => rows.map((row) => row.join(":")).join("\t"),
  cellPerLine: ({ rows }) => linesOf(rows.flat()),
  paths: ({ rows }) => `<path d="m ${rows.join(" ").replaceAll(",-", "-")}z"/>\n`.repeat(2),
  utf16: (table) => delimited(table).replace(/./gs, "$&\0"),
  fastq: ({ rows }) => linesOf(rows.map(readOf)),
};

/** Records of any kinds, in any spelling, with odd cells and tears. */
export function anyText(seed, mostRows = 600) {
  const { below, pick } = dice(seed);
  const kinds = Array.from({ length: 1 + below(9) }, () => pick(Object.keys(KINDS)));
  const table = records(kinds, 20 + below(mostRows), seed, pick([0, 0.002, 0.03, 0.4]));
  let text = pick(Object.values(WRITERS))(table);
  for (let tears = pick([0, 1, 20]); tears > 0; tears--) {
    const at = below(text.length);
    text = text.slice(0, at) + text.slice(at + below(40));
  }
  return bytesOf(below(2) ? text : text.slice(below(100), text.length - below(100)));
}
