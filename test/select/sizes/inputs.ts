import { markov, noise, walk, weights } from "../../inputs.js";
import { dice, records, WRITERS } from "../../methods/columns/inputs.js";
import { database, delimitedStream, orders } from "../../methods/regions/inputs.js";
import * as shapes from "../../shapes.js";

const { bytesOf } = shapes;

const text = (writer, kinds, rows, seed) =>
  Buffer.from(WRITERS[writer](records(kinds, rows, seed)), "latin1");

/** Four letters, of which each mostly follows from the two before it. */
function bases(length) {
  const { below } = dice(18);
  const letters = new Uint8Array(length).fill(97);
  for (let i = 3; i < length; i++)
    letters[i] = below(3) === 0 ? 97 + below(4) : 97 + ((letters[i - 1] + letters[i - 2] + 1) & 3);
  return letters;
}

export const INPUTS = {
  prose: () => shapes.prose(400_000, 1),
  "short prose": () => shapes.prose(1500, 2),
  markup: () => shapes.markup(300_000, 3),
  database: () => shapes.database(9000, 4),
  markov: () => markov(200_000),
  "four letters": () => noise(200_000).map((byte) => 97 + (byte & 3)),
  weights: () => weights(100_000),
  walk: () => walk(40_000, 3, 2),
  sound: () => bytesOf(shapes.sound(150_000, 5)),
  picture: () => shapes.picture(400, 300, 6),
  "masked grid": () => bytesOf(shapes.maskedGrid(360, 240, Number.NaN, 7)),
  prices: () => bytesOf(shapes.prices(40_000, 8)),
  timestamps: () => bytesOf(shapes.timestamps(40_000, 9)),
  marks: () => shapes.marks(1 << 20, 6, 10),
  film: () => shapes.film(12, 160, 120, Uint8Array, 11),
  bases: () => bases(100_000),
  csv: () => text("csv", ["serial", "time", "word", "price", "integer", "address"], 3000, 15),
  json: () => text("jsonLines", ["time", "word", "price", "address"], 1500, 16),
  log: () => text("log", ["serial", "word", "integer", "address"], 1500, 17),
  sqlite: () => database(orders(4000, 19)),
  protobuf: () => delimitedStream(orders(4000, 20)),
  archive: () =>
    Buffer.concat([
      shapes.prose(150_000, 12),
      bytesOf(shapes.sound(100_000, 13)),
      shapes.picture(300, 200, 14),
    ]),
};

export const LEVELS = {
  ...Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9].map((level) => [`-${level}`, { level }])),
  "--ultra": { ultra: true },
};
