// The paper's Table 1, and the same race under the adaptive model.

import { heap16 } from "../../src/base/memory.js";
import { formatNumber } from "../../src/cli/report/numbers.js";
import { ADAPTIVE_RATE, decodeAdaptive, encodeAdaptive } from "../../src/entropy/blocks/adaptive.js";
import { decodeStatic } from "../../src/entropy/codecs/decoder.js";
import { encodeStatic, pushSymbols, writePayload } from "../../src/entropy/codecs/encoder.js";
import { ransStandard } from "../../src/entropy/codecs/index.js";
import { normalize } from "../../src/entropy/symbols/normalize.js";
import { countBytes } from "../../src/stats/histograms.js";
import { table } from "../markdown.js";
import { drifting, tableOneSources } from "./inputs.js";
import { type Model, type Race, race, TABLE_LOG, type Variant, variantNames } from "./race.js";

const TABLE_ONE_LENGTH = 1 << 16;
const ADAPTIVE_LENGTH = 1 << 20;
/** Speeds this close are not told apart. */
const TIE = 0.05;

/** The paper's setting, and the one that ships. */
const layouts = [
  { lanes: 1, name: "1 lane" },
  { lanes: ransStandard.lanes, name: `${ransStandard.lanes} lanes` },
];

/** One table, built before the clock starts. */
function staticModel(data: Uint8Array): Model {
  const frequencies = normalize(countBytes(data), TABLE_LOG);
  return {
    encoder(coding) {
      heap16.set(frequencies, coding.tables.frequencies >> 1);
      encodeStatic(coding);
      return () =>
        writePayload(coding, () => pushSymbols(coding.codec, coding.symbols, coding.contexts, coding.count));
    },
    decoder(coding, payload) {
      decodeStatic(coding, payload);
      return () => decodeStatic(coding, payload, false);
    },
  };
}

const adaptiveModel: Model = {
  encoder: (coding) => () => encodeAdaptive(coding, ADAPTIVE_RATE),
  decoder: (coding, payload) => () => decodeAdaptive(coding, ADAPTIVE_RATE, payload),
};

/** A race for each layout. */
function raceLayouts(data: Uint8Array, model: Model): Race[] {
  return layouts.map(({ lanes }) => race(data, lanes, model));
}

const TITLES = ["coder", "bytes", ...layouts.flatMap(({ name }) => [`encode, ${name}`, `decode, ${name}`])];

function rowsOf(races: Race[]): string[][] {
  return variantNames.map((name) => {
    const speeds = races.flatMap((outcomes) => [outcomes[name].encode, outcomes[name].decode]);
    return [name, ...[races[0][name].payload.length, ...speeds].map((figure) => formatNumber(figure))];
  });
}

/** "faster than division (1.21 times its speed)", from the geometric mean over the races. */
function compare(races: Race[], direction: "encode" | "decode", rival: Variant, rivalName: string): string {
  const ratios = races.map(
    (outcomes) => outcomes["fixed accuracy, k = 3"][direction] / outcomes[rival][direction],
  );
  const ratio = ratios.reduce((product, next) => product * next) ** (1 / ratios.length);
  const verdict = Math.abs(ratio - 1) <= TIE ? "about as fast as" : ratio > 1 ? "faster than" : "slower than";
  return `**${verdict}** ${rivalName} (${ratio.toFixed(2)} times the speed)`;
}

function verdicts(racesByInput: Race[][]): string {
  const sentences = layouts.map(({ name }, layout) => {
    const races = racesByInput.map((byLayout) => byLayout[layout]);
    return [
      `- With ${name}, k = 3 encodes ${compare(races, "encode", "standard, division", "division")}`,
      `  and ${compare(races, "encode", "standard, reciprocals", "reciprocals")}.`,
      `  It decodes ${compare(races, "decode", "standard, reciprocals", "standard rANS")}.`,
    ].join("\n");
  });
  return sentences.join("\n");
}

export function tableOne(): string {
  const results = Object.entries(tableOneSources).map(([name, source]) => {
    const data = source(TABLE_ONE_LENGTH);
    return { name, races: raceLayouts(data, staticModel(data)) };
  });
  const rows = results.flatMap(({ name, races }) =>
    rowsOf(races).map((row, index) => [index === 0 ? name : "", ...row]),
  );
  return `${table(2, ["input", ...TITLES], rows)}\n\n${verdicts(results.map(({ races }) => races))}`;
}

export function adaptiveSpeeds(): string {
  const races = raceLayouts(drifting(ADAPTIVE_LENGTH), adaptiveModel);
  return `${table(1, TITLES, rowsOf(races))}\n\n${verdicts([races])}`;
}
