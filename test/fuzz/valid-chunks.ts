// Random chunks that obey the format, with no regard for what an encoder would choose.

import { BLOCK_KINDS, tablesFit } from "../format/decoder/blocks.js";
import { decode } from "../format/decoder/frames.js";
import { indexWidth } from "../format/decoder/methods.js";
import { PAIRS_TABLE_LOG } from "../format/decoder/pairs.js";
import { div } from "../format/decoder/reader.js";
import { span } from "../format/features.js";
import type { Random } from "../format/random.js";
import type { BlockPlan } from "../format/writer/blocks.js";
import { type Chunk, coded, STANDARD, stored, TANS } from "../format/writer/chunks.js";
import { bodyOf, frame } from "../format/writer/frames.js";
import { type PairList, pairsOf } from "../format/writer/pairs.js";
import type { MapRuns, TableStyle } from "../format/writer/tables.js";

const TANS_BYTES = span(0x00, 0x05);
const RANS_BYTES = span(0x10, 0x18);

export const randomCodec = (random: Random) => random.pick(random.pick([TANS_BYTES, RANS_BYTES, [STANDARD]]));
export const randomBytes = (random: Random, count: number) =>
  Array.from({ length: count }, () => random.below(256));

export const withOriginal = (chunk: Omit<Chunk, "original">): Chunk => ({
  ...chunk,
  original: decode(frame([chunk as Chunk], false)),
});

export function randomChunk(random: Random): Chunk {
  if (random.oneIn(16)) return stored(Uint8Array.from(randomBytes(random, random.between(1, 40))));
  for (;;) {
    const chunk = randomCodedChunk(random);
    if (bodyOf(chunk).length <= chunk.size) return withOriginal(chunk);
  }
}

/** Any bytes make valid planes, so this starts from those, and leaves the original to be found by decoding. */
function randomCodedChunk(random: Random): Chunk {
  const { name, size, fields, count, length } = randomLayout(random);
  // Only one codec has blocks of pairs.
  const codec = random.oneIn(4) ? TANS : randomCodec(random);
  const symbols = randomBytes(random, random.oneIn(8) ? 400 : 1 + random.skewed(32));
  const planes = Array.from({ length: count }, () =>
    new Uint8Array(length).map(() => symbols[random.skewed(symbols.length)]),
  );

  const plans: BlockPlan[] = [];
  let repeatable = false;
  for (let plane = count - 1; plane >= 0; plane--) {
    for (let rest = length; rest > 0; ) {
      const blockLength = random.oneIn(2) ? rest : random.between(1, rest);
      const kind = random.pick(
        [...BLOCK_KINDS, "pairs", "pairs"].filter(
          (kind) =>
            (kind !== "repeat" || repeatable) &&
            (kind !== "context" || plane < count - 1) &&
            (kind !== "adaptive" || RANS_BYTES.includes(codec)) &&
            (kind !== "pairs" || (codec === TANS && tablesFit(1, PAIRS_TABLE_LOG, blockLength))),
        ),
      );
      const start = length - rest;
      if (kind === "run") planes[plane].fill(planes[plane][start], start, start + blockLength);
      const isCoded = kind !== "stored" && kind !== "run";
      if (isCoded) repeatable = kind === "order0" || kind === "repeat";
      const bytes = planes[plane].subarray(start, start + blockLength);
      const coding = isCoded ? randomCoding(random, kind, bytes, symbols) : {};
      plans.push({ kind, length: blockLength < rest ? blockLength : undefined, ...coding });
      rest -= blockLength;
    }
  }
  return coded({ name, original: new Uint8Array(size), fields, planes }, plans, codec);
}

function randomLayout(random: Random) {
  const name = random.pick(["plain", "transpose", "packed"]);
  const length = random.between(1, random.oneIn(6) ? 3000 : 300);
  if (name === "plain") return { name, size: length, fields: [], count: 1, length };
  if (name === "packed") {
    const entries = 2 + random.skewed(15) + (random.oneIn(4) ? 12 : 0);
    const alphabet = randomBytes(random, Math.min(entries, 16));
    const perByte = 8 / indexWidth(alphabet.length);
    const size = length * perByte - random.below(perByte);
    return { name, size, fields: [alphabet.length, ...alphabet], count: 1, length };
  }
  const stride = random.between(1, 16);
  const [offset, tail] = [random.below(stride), random.below(stride)];
  const word = random.pick(span(0, 8).filter((word) => word === 0 || stride % word === 0));
  const fields = [stride - 1 + 16 * offset, word, ...randomBytes(random, offset + tail)];
  const records = Math.ceil((3 * length) / stride);
  return { name, size: offset + records * stride + tail, fields, count: stride, length: records };
}

export function randomCoding(random: Random, kind: string, bytes: Uint8Array, symbols: number[]) {
  if (kind === "pairs") return { listed: randomPairList(random, bytes) };
  const { length } = bytes;
  const least = kind === "adaptive" ? 9 : symbols.length > 32 ? 8 : 5;
  const r = random.pick(span(least, 15).filter((r) => tablesFit(1, r, length)));
  const levelOf = random.pick([
    undefined,
    undefined,
    () => 1 + random.skewed(4096),
    () => random.between(1, 3),
  ]);
  const unused = random.oneIn(4) ? symbols : [];
  const style: TableStyle = { exact: random.oneIn(2), smooth: random.oneIn(2), unused, levelOf };
  const map = randomMap(random, (tables) => tablesFit(tables, r, length));
  return { r, style, map, lanes: 2 ** random.below(6), rate: random.between(1, 7) };
}

/** Some of the pairs in `bytes` and some others, with few or most of the slots between them. */
function randomPairList(random: Random, bytes: Uint8Array): PairList {
  const share = random.pick([0, 3, 4, 4]);
  const used = [...new Set(pairsOf(bytes))].filter(() => random.below(4) < share);
  const unused = Array.from({ length: random.skewed(8) }, () =>
    random.pick([0, 65_535, random.below(65_536)]),
  );
  const pairs = [...new Set([...used, ...unused])].sort((a, b) => a - b);
  const most = div(2 ** PAIRS_TABLE_LOG - 1, pairs.length);
  const least = random.pick([1, most]);
  return pairs.map((pair) => [pair, random.between(least, most)]);
}

export function randomMap(random: Random, fit: (tables: number) => boolean) {
  const runs: MapRuns = [];
  const longest = random.pick([8, 100, 256]);
  for (let left = 256, tables = 0; left > 0; ) {
    const isNew = tables === 0 || (fit(tables + 1) && random.oneIn(2));
    const contexts = Math.min(left, random.between(1, longest));
    runs.push([isNew ? tables++ : random.below(tables), contexts]);
    left -= contexts;
  }
  return runs;
}
