// The entropy coders beside the native ones, on one thread, in memory: npm run bench:coders -- FILE... [--write]
import { constants } from "node:zlib";
import { compress, stats } from "ans-codec";
import { ans, entropyCoder, type Results, race, readSample, type Sample, zlib } from "./contenders.js";
import { geometricMean, grouped, ratio, sum } from "./figures.js";
import { table } from "./markdown.js";
import { type Measurement, ORDER0_PEERS, peerSlices } from "./peers.js";
import { machine, operands, publish } from "./publish.js";

const LARGE = 4 << 20;
/** A file under this many bits a byte at order 0 is skewed. */
const SKEWED_BITS = 5.3;
const SLICES = [256, 1024, 4096];
const WIDE = "hts-32x16";

const unchecked = { level: 1, checksum: false };
const contenders = [
  ...[...ORDER0_PEERS, WIDE].map(entropyCoder),
  zlib("zlib Huffman", constants.Z_HUFFMAN_ONLY),
  ans("-1", unchecked),
  ans("-1 --model order0", { ...unchecked, model: "order0" }),
  ans("-1 --codec rans", { ...unchecked, codec: "rans" }),
  ans("-1 --codec rans-standard", { ...unchecked, codec: "rans-standard" }),
  ans("--model adaptive", { checksum: false, model: "adaptive" }),
];

function speedTable(measured: { sample: Sample; results: Results }[]): string {
  const mean = (name: string, key: keyof Measurement): number =>
    geometricMean(measured.map(({ results }) => results[name][key]));
  const rows = contenders.map(({ name, family }) => [
    family === "ans" ? `**ans ${name}**` : name,
    ratio(mean(name, "bytes") / mean("fse", "bytes"), 3),
    ...["fse", WIDE].flatMap((peer) =>
      (["encodeMBs", "decodeMBs"] as const).map((key) => ratio(mean(name, key) / mean(peer, key))),
    ),
    `${mean(name, "encodeMBs").toFixed(0)} / ${mean(name, "decodeMBs").toFixed(0)}`,
  ]);
  const titles = [
    "coder",
    "size ÷ fse",
    "encode ÷ fse",
    "decode ÷ fse",
    `encode ÷ ${WIDE}`,
    `decode ÷ ${WIDE}`,
    "MB/s",
  ];
  const names = measured.map(({ sample }) => sample.name).join(", ");
  return `${machine}. Geometric means over ${names}.\n\n${table(1, titles, rows)}`;
}

/**
 * Every slice of a file, coded alone at order 0: our total, less an empty frame and 4 bytes for each slice, over the
 * total of the better of `fse` and `huff0` on each slice.
 */
function sliceTable(samples: Sample[]): string {
  const options = { model: "order0", checksum: false } as const;
  const allowance = compress(new Uint8Array(0), options).length + 4;
  const rows = SLICES.map((size) => [
    grouped(size),
    ...samples.map(({ bytes, path }) => {
      const slices = Array.from({ length: Math.floor(bytes.length / size) }, (_, i) =>
        bytes.subarray(i * size, (i + 1) * size),
      );
      return ratio(
        sum(slices.map((slice) => compress(slice, options).length - allowance)) / peerSlices(path, size),
        4,
      );
    }),
  ]);
  return table(1, ["slice", ...samples.map(({ name }) => name)], rows);
}

const isSkewed = ({ bytes }: Sample): boolean =>
  stats(bytes, { level: 1 }).entropyBits < SKEWED_BITS * bytes.length;

const measured = operands("bench:coders -- FILE...")
  .map(readSample)
  .map((sample) => ({ sample, results: race(contenders, sample, 2, 0.15) }));
const large = measured.filter(({ sample }) => sample.bytes.length >= LARGE);
const skewed = measured.filter(({ sample }) => isSkewed(sample));
if (large.length > 0) publish("coders", speedTable(large));
if (skewed.length > 0) console.log(`\nUnder ${SKEWED_BITS} bits a byte. ${speedTable(skewed)}`);
if (large.length > 0) console.log(`\n${sliceTable(large.map(({ sample }) => sample))}`);
