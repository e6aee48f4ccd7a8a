// Which encodings are measured beside the one that the user asked for.

import { type CompressOptions, resolveSettings, type Settings } from "../api/options.js";
import { MIN_TABLE_LOG } from "../entropy/blocks/table-limits.js";
import { MAX_TABLE_LOG } from "../entropy/codecs/addresses.js";
import { type Coder, codecNames, codecs } from "../entropy/codecs/index.js";

/** One coder for each codec: `chosen` for its own, and the default for the others. */
export function codersBeside(chosen: Coder): Coder[] {
  return codecNames.map((codec) => (codec === chosen.codec ? chosen : resolveSettings({ codec }).coder));
}

/** The paper's setting, with the user's coder, effort, table size, block size and checksums. */
export function atOrder0({ blockSize, level, ultra }: CompressOptions, settings: Settings): Settings {
  const { coder, tableLog, checksum } = settings;
  return {
    ...resolveSettings({ model: "order0", level: ultra ? 9 : level, tableLog, blockSize, checksum }),
    coder,
  };
}

function everyCoderOf(name: Coder["codec"]): Coder[] {
  return codecs.map(({ coder }) => coder).filter(({ codec }) => codec === name);
}

export function codecRuns(settings: Settings): Settings[] {
  return codersBeside(settings.coder).map((coder) => ({ ...settings, coder }));
}

/** Every shuffle at every r. */
export function shuffleRuns(settings: Settings): { tableLog: number; runs: Settings[] }[] {
  return Array.from({ length: MAX_TABLE_LOG - MIN_TABLE_LOG + 1 }, (_, index) => {
    const tableLog = MIN_TABLE_LOG + index;
    return { tableLog, runs: everyCoderOf("tans").map((coder) => ({ ...settings, coder, tableLog })) };
  });
}

/** Every k, under the same tables. */
export function accuracyRuns(settings: Settings): Settings[] {
  return everyCoderOf("rans").map((coder) => ({ ...settings, coder }));
}
