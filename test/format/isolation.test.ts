// The kernels keep one memory for all calls. Each file here is decoded just after one that leaves in that
// memory the very thing that it must not see. None has checksums, which would hide a leak behind an error.

import { describe, expect, test } from "vitest";
import { compress } from "../../src/index.js";
import { APIS } from "./apis.js";
import { chained, drawnFrom, noise, skewed } from "./originals.js";
import { coded, packed, plain, RANS, records, STANDARD, stored, TANS } from "./writer/chunks.js";
import { frame } from "./writer/frames.js";

const SECRET = "SECRET, secret!?";
const RUN = { kind: "run" };
const unchecked = (chunk) => frame([chunk], false);
const NOTHING = { code: "CORRUPT", released: Buffer.alloc(0) };

describe.each(APIS)("$name", ({ run }) => {
  async function after(earlier, chunk) {
    expect(await run(unchecked(earlier))).toEqual({ released: earlier.original });
    return run(unchecked(chunk));
  }

  test("an index past the alphabet is 0, not an entry of an earlier alphabet", async () => {
    const withAlphabet = (original, alphabet) =>
      coded(packed(original, [...Buffer.from(alphabet)]), [{ kind: "stored" }]);
    const original = drawnFrom(64, "abcde\0");
    const earlier = withAlphabet(Buffer.alloc(64, SECRET), SECRET);
    expect(await after(earlier, withAlphabet(original, "abcde"))).toEqual({ released: original });
  });

  test("a plane that its blocks do not fill is not completed with earlier bytes", async () => {
    const short = coded(plain(Buffer.alloc(64)), [{ ...RUN, length: 1 }]);
    expect(await after(stored(Buffer.alloc(64, SECRET)), short)).toMatchObject(NOTHING);
  });

  test("a missing plane is not taken from an earlier chunk", async () => {
    const whole = coded(records(Buffer.alloc(64, "ab"), 2), [RUN, RUN]);
    expect(await after(whole, { ...whole, blocks: whole.blocks.slice(0, 1) })).toMatchObject(NOTHING);
  });

  test("a repeat block does not find an earlier table", async () => {
    const whole = coded(plain(skewed(400)), [{ kind: "order0", length: 200 }, { kind: "repeat" }]);
    expect(await after(whole, { ...whole, size: 200, blocks: whole.blocks.slice(1) })).toMatchObject(NOTHING);
  });

  test.each([TANS, RANS, STANDARD])(
    "a short stream is not completed by an earlier body (codec %i)",
    async (codec) => {
      const whole = coded(plain(skewed(400)), [{ kind: "order0", lanes: 4 }], codec);
      const [block] = whole.blocks;
      const short = { ...whole, blocks: [{ ...block, payload: block.payload.slice(0, -8) }] };
      expect(await after(whole, short)).toMatchObject(NOTHING);
    },
  );

  test.each(["order1", "adaptive"])("an %s block starts afresh, after decoding or encoding", async (kind) => {
    const chunkOf = (original) =>
      coded(
        plain(original),
        [
          {
            kind,
            r: 10,
            lanes: 32,
            map: [
              [0, 1],
              [1, 255],
            ],
          },
        ],
        RANS,
      );
    const chunk = chunkOf(chained(900));
    expect(await after(chunkOf(skewed(2000, 9, 200)), chunk)).toEqual({ released: chunk.original });
    compress(noise(5000), { model: kind });
    expect(await run(unchecked(chunk))).toEqual({ released: chunk.original });
  });

  test("output is not changed by a later call, nor mixed with one in progress", async () => {
    const originals = [noise(600), skewed(600)];
    const files = originals.map((bytes) =>
      frame([stored(bytes.subarray(0, 300)), stored(bytes.subarray(300))], false),
    );
    expect(await Promise.all(files.map((file) => run(file)))).toEqual(
      originals.map((released) => ({ released })),
    );
  });
});
