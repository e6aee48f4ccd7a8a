// A decoder written from the format pages reads what the encoder writes.

import { buffer } from "node:stream/consumers";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import { type CompressOptions, compress, train } from "../../src/index.js";
import { createCompressStream } from "../../src/node/index.js";
import { edited } from "../copies/inputs.js";
import { events } from "../history/inputs.js";
import { join, walk } from "../inputs.js";
import { table } from "../methods/columns/seeds.js";
import {
  arm64Program,
  logLines,
  pooledRecords,
  program,
  prose,
  relocatableProgram,
} from "../methods/matches/inputs.js";
import { picture, prices, timetable } from "../methods/mixing/inputs.js";
import { drift, jitter, pack, ringing, terrain } from "../methods/numbers/inputs.js";
import { bytesOf, maskedGrid } from "../shapes.js";
import { decode } from "./decoder/frames.js";
import type { Given } from "./decoder/header.js";
import { SHUFFLES } from "./decoder/shuffles.js";
import { KINDS, span } from "./features.js";
import { chained, drawnFrom, drifting, noise, pairs, skewed, wandering } from "./originals.js";
import { Random } from "./random.js";

const LEVELS = span(1, 9).map((level) => ({ level }));
const CODECS = ["tans", "rans", "rans-standard"].map((codec) => ({ codec }));
const crossed = (firsts, seconds) =>
  firsts.flatMap((first) => seconds.map((second) => ({ ...first, ...second })));

/** Adds to `met` the features of each input under each set of options. */
function readBack(met: Set<string>, inputs: Record<string, Buffer>, optionSets: CompressOptions[]) {
  for (const [name, input] of Object.entries(inputs)) {
    for (const options of optionSets) {
      const decoded = decode(compress(input, options), met, options as Given);
      expect(decoded.equals(input), `${name} with ${inspect(options, { maxArrayLength: 4 })}`).toBe(true);
    }
  }
}

const missing = (features: string[], met: Set<string>) => features.filter((feature) => !met.has(feature));

test("every kind of block, with every codec", () => {
  const met = new Set<string>();
  const small = {
    empty: Buffer.alloc(0),
    noise: noise(700),
    constant: Buffer.alloc(5000, 7),
    skewed: skewed(3001),
    chained: chained(4003),
    "two letters": drawnFrom(4099, "01"),
    "four letters": drawnFrom(9001, "ACGT"),
    "32-bit numbers": wandering(1000, 4).subarray(1),
  };
  readBack(met, small, [
    ...LEVELS,
    ...crossed(CODECS, [{ level: 9 }, { model: "order1" }, { model: "order0", tableLog: 5 }]),
    { model: "adaptive" },
    { stride: 3 },
    { stride: 8, delta: true },
    { blockSize: 4096, checksum: false },
  ]);
  readBack(met, { skewed: small.skewed }, [
    ...SHUFFLES.map((shuffle) => ({ shuffle })),
    ...span(0, 8).map((accuracy) => ({ accuracy })),
    ...crossed(CODECS, [{ model: "order0", tableLog: 15 }]),
  ]);
  const long = {
    drifting: drifting(30_000),
    records: pairs(9001),
    interrupted: Buffer.concat([skewed(16_384), Buffer.alloc(16_384), skewed(16_384), noise(16_384)]),
  };
  readBack(met, long, [{}, { model: "order0" }, ...crossed(CODECS, [{ level: 9 }])]);
  readBack(met, { "long and skewed": skewed(140_001, 8) }, [{ level: 1 }]);
  expect(missing([...KINDS, "pairs escaped", "pairs and a byte"], met)).toEqual([]);
});

test("matches, from every parse", () => {
  const met = new Set<string>();
  const inputs = {
    short: logLines(900),
    log: logLines(40_000),
    program: program(3000),
    copies: Buffer.alloc(9000, noise(700)),
    aligned: pooledRecords(1500, 40),
  };
  readBack(met, inputs, crossed([{ model: "matches" }], [...LEVELS.slice(1), ...CODECS]));
  expect(missing(["preset", "matches calls", "matches recent 7", "matches excess of 2"], met)).toEqual([]);
  expect([...met].filter((feature) => /low [1-3]/.test(feature))).not.toEqual([]);
});

test("branch filters", () => {
  const met = new Set<string>();
  const programs = (size: number) => ({
    x86: relocatableProgram(size),
    ARM64: Buffer.concat([Buffer.alloc(1), arm64Program(size)]),
  });
  readBack(met, programs(20_000), [{ model: "matches" }]);
  readBack(met, { ARM64: programs(6000).ARM64 }, [{ ultra: true }]);
  const expected = ["filter 3", "filter 5", "operands", "BL"].map((name) => `matches ${name}`);
  expect(missing([...expected, "mixing filter"], met)).toEqual([]);
});

const SOUND = ringing(1500, 5);
const HISS = jitter(1500, 9);
const TENTHS = drift(900, 2).map((value) => value / 10);
const NUMBERS: [Buffer, CompressOptions][] = [
  [pack(["i16", "i16"], [HISS, HISS.map((value, i) => value + SOUND[i])]), { type: "i16", stride: 4 }],
  [pack(["i24be"], [jitter(2000, 9).map((value, i) => (i & 64 ? value : value >> 7))]), { type: "i24be" }],
  [
    pack(["i16be"], [terrain(48, 48, 5).map((height, i) => (i % 48 < 20 ? height : height >> 7))]),
    { row: 48 },
  ],
  [pack(["i32"], [drift(900, 2).map((value) => value ** 3 * 77 + value)]), { type: "i32" }],
  [pack(["f64"], [TENTHS]), { type: "f64" }],
  [pack(["f64"], [TENTHS.map((value, i) => Math.fround(1000 + value + Math.sin(i)))]), { type: "f64" }],
];

test("numbers, with each kind of context and the commoner readings", () => {
  const met = new Set<string>();
  for (const [input, shape] of NUMBERS) {
    readBack(
      met,
      { input },
      crossed([{ model: "numbers", ...shape }], [{ level: 2 }, { level: 9 }, ...CODECS]),
    );
  }
  const readings = ["multiple", "quotient", "single", "dictionary"].map((name) => `reading ${name}`);
  const expected = [...readings, "scales", "neighbours", "term of its column", "term of another column"];
  expect(
    missing(
      expected.map((feature) => `numbers ${feature}`),
      met,
    ),
  ).toEqual([]);
});

test("mixing, with both models", () => {
  const met = new Set<string>();
  const inputs = {
    prose: prose(700),
    log: logLines(900),
    program: program(300),
    records: pooledRecords(100, 10),
  };
  readBack(met, inputs, [{ ultra: true }]);
  readBack(met, { prose: inputs.prose }, [{ ultra: true, accuracy: 0 }]);
  readBack(met, { picture: picture(32, 24) }, [{ ultra: true, type: "u8", stride: 3, row: 32 }]);
  readBack(met, { times: timetable(300) }, [{ ultra: true, type: "i64" }]);
  readBack(met, { prices: prices(300) }, [{ ultra: true, type: "f64", stride: 16 }]);
  const expected = ["bytes", "numbers", "trusted match holds", "rows", "exact", "uniform", "refined"];
  expect(
    missing(
      expected.map((feature) => `mixing ${feature}`),
      met,
    ),
  ).toEqual([]);
});

test("regions and masks, with their parts", () => {
  const met = new Set<string>();
  const inputs = {
    joined: Buffer.from(join(prose(16_000), walk(8000, 1, 2), prose(16_001))),
    grid: Buffer.concat([noise(45), bytesOf(maskedGrid(130, 64, Number.NaN, 3)), noise(2)]),
  };
  readBack(met, inputs, [{}, { level: 9, codec: "rans" }]);
  expect(missing(["chunk regions", "chunk mask", "mask head", "mask tail", "part numbers"], met)).toEqual([]);
});

test("columns, of every kind", () => {
  const met = new Set<string>();
  const inputs = Object.fromEntries(span(1, 8).map((i) => [`table ${i}`, table(8000, new Random(i))]));
  readBack(met, inputs, crossed([{ model: "columns" }], [{}, { level: 9, codec: "rans" }]));
  const expected = ["text", "words", "numbers", "floats", "branch", "radix", "source by tape"];
  expect(
    missing(
      expected.map((feature) => `columns ${feature}`),
      met,
    ),
  ).toEqual([]);
});

test("copies, from a base and from the window", () => {
  const met = new Set<string>();
  const patchFrom = noise(40_000);
  const inputs = Object.fromEntries(span(1, 4).map((i) => [`edit ${i}`, edited(patchFrom, 30, i)]));
  readBack(met, inputs, [{ patchFrom }, { patchFrom, long: false, checksum: false }]);
  readBack(met, { repeated: Buffer.alloc(200_000, noise(70_001)) }, [{ long: true, blockSize: 65_536 }]);
  const expected = ["from the base", "from an earlier chunk", "carry -1", "carry 1"];
  expect(missing(["window", "base", ...expected.map((name) => `copies ${name}`)], met)).toEqual([]);
});

test("linked checksums", () => {
  const met = new Set<string>();
  readBack(met, { noise: noise(300_000) }, [{ rsyncable: true, blockSize: 65_536 }]);
  expect(missing(["linked"], met)).toEqual([]);
});

async function flushedAfterEach(messages: Uint8Array[], options: CompressOptions) {
  const stream = createCompressStream({ ...options, threads: 1 });
  const file = buffer(stream);
  for (const message of messages) {
    stream.write(message);
    await new Promise((done) => stream.flush(done));
  }
  stream.end();
  return file;
}

test("messages, alone and flushed, with each sort of dictionary", async () => {
  const met = new Set<string>();
  const dictionaries = [undefined, Buffer.concat(events(20, 2)), train(events(200, 3), { size: 4096 })];
  const messages = [...events(150), noise(300), ...events(5, 4), prose(900), prose(40_000), ...events(5, 5)];
  for (const dictionary of dictionaries) {
    readBack(met, { event: Buffer.from(messages[0]), log: logLines(3000) }, [{ dictionary }]);
    const file = await flushedAfterEach(messages, { dictionary });
    expect(decode(file, met, { dictionary }).equals(Buffer.concat(messages))).toBe(true);
  }
  const expected = [
    ...["first", "next", "short"].map((name) => `chunk ${name} message`),
    ...span(256, 261).map((token) => `message token ${token}`),
    ...["table halved", "table left as it was"].map((name) => `message ${name}`),
  ];
  expect(missing([...expected, "single", "dictionary plain", "dictionary trained"], met)).toEqual([]);
});
