// Random chunks of the method `mixing`. Almost any damage to a span is refused, so mutants seldom show how a model
// takes unusual fields. Here the second decoder runs on random fields and draws its steps, which are then written.

import { FILTERS } from "../format/decoder/filters.js";
import { CHUNK_KINDS } from "../format/decoder/methods.js";
import { readMixing } from "../format/decoder/mixing/models.js";
import type { Steps } from "../format/decoder/mixing/steps.js";
import { codecOf } from "../format/decoder/payloads.js";
import { div, log, Reader, sum } from "../format/decoder/reader.js";
import type { Random } from "../format/random.js";
import { Bits, varint } from "../format/writer/bits.js";
import { blockBytes } from "../format/writer/blocks.js";
import type { Chunk } from "../format/writer/chunks.js";
import { bodyOf } from "../format/writer/frames.js";
import { randomBytes } from "./valid-chunks.js";
import { EDGES, randomLayout } from "./valid-numbers.js";

const N = 2 ** 16;
const TELLING_BYTES = [...Buffer.from("\0\n ,-./09:@AZ[`az{\x7f\x80\xe8\xff", "latin1")];

/** Mostly takes the likelier side, so that the model grows sure, and finds matches. */
class DrawnSteps implements Steps {
  readonly taken: { c: number; f: number }[] = [];

  constructor(
    private readonly random: Random,
    private readonly surpriseOneIn: number,
  ) {}

  bit(ones: number) {
    const y = this.random.oneIn(this.surpriseOneIn)
      ? this.random.below(2)
      : Number(this.random.below(N) < ones);
    this.taken.push(y === 1 ? { c: N - ones, f: ones } : { c: 0, f: N - ones });
    return y;
  }

  uniform(w: number) {
    const v = this.random.below(2 ** w);
    this.taken.push({ c: (v * N) / 2 ** w, f: N / 2 ** w });
    return v;
  }

  finish() {}

  /** There are too few steps for a second. */
  span(accuracy: number) {
    if (this.taken.length === 0) return [];
    let state = N * 2 ** accuracy;
    const fields = this.taken.toReversed().map(({ c, f }) => {
      const w = log(div(state, f * 2 ** accuracy));
      const [before, x] = [state, state >> w];
      state = div(x, f) * N + c + (x % f);
      return [before, w];
    });
    fields.push([state, 16 + accuracy], [1, 1]);
    const out = new Bits().bits(0, -sum(fields.map(([, w]) => w)) & 7);
    for (const [value, w] of fields.reverse()) out.bits(value, w);
    return out.bytes();
  }
}

function randomTree(random: Random, symbolOf: () => number) {
  const symbols = new Set<number>();
  for (let draws = 2 + random.skewed(40); draws > 0 || symbols.size < 2; draws--) symbols.add(symbolOf());
  const out = new Bits();
  let last = -1;
  (function branch(leaves: number[]) {
    const cut = random.between(1, leaves.length - 1);
    for (const side of [leaves.slice(0, cut), leaves.slice(cut)]) {
      out.bits(Number(side.length > 1), 1);
      if (side.length > 1) branch(side);
      else {
        out.gamma(side[0] - last);
        last = side[0];
      }
    }
  })([...symbols].sort((a, b) => a - b));
  return [out.bytes().length, ...out.bytes()];
}

function forBytes(random: Random) {
  const size = random.between(30, 500);
  const stride = random.pick([0, 0, 1, size, random.between(2, 20)]);
  const tree = randomTree(random, () => (random.oneIn(4) ? random.below(256) : random.pick(TELLING_BYTES)));
  const matching = random.below(16) + 16 * random.skewed(16);
  return {
    size,
    fields: [16 * random.pick(FILTERS), ...randomBytes(random, 5), matching, ...varint(stride), ...tree],
    blocks: [],
  };
}

function forNumbers(random: Random) {
  const { size, fields } = randomLayout(random, random.between(1, 60), () => {
    const reach = random.pick([4, 40, 128]);
    const raw = [
      random.below(256),
      random.pick([0, 16]) + random.pick([0, random.below(16)]),
      ...randomTree(random, () => 128 + random.between(-reach, reach - 1)),
    ];
    return [2, 0, 0, raw.length, ...raw];
  });
  return { size, fields: [1, ...fields], blocks: [EDGES] };
}

export function randomMixing(random: Random): Chunk {
  for (;;) {
    const accuracy = random.between(0, 8);
    const { size, fields, blocks } = random.pick([forBytes, forNumbers])(random);
    const steps = new DrawnSteps(random, random.pick([4, 50, 10_000]));
    const body = new Reader(
      Uint8Array.from([...fields, ...blocks.flatMap((block) => blockBytes(block, true))]),
      "body-ends",
    );
    const original = readMixing({ body, codec: codecOf(0x10 + accuracy), met: new Set() }, size, () => steps);
    const span = steps.span(accuracy);
    const whole = [
      0x10 + accuracy,
      ...fields,
      ...varint(steps.taken.length),
      ...varint(span.length),
      ...span,
    ];
    const chunk = { kind: CHUNK_KINDS.indexOf("mixing"), size, fields: whole, blocks, original };
    if (bodyOf(chunk).length <= size) return chunk;
  }
}
