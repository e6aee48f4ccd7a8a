// --verify, against faults planted in a write, in a worker and in the encoder.
import { describe, expect } from "vitest";
import { compress, decompress } from "../../src/index.js";
import { markov } from "../inputs.js";
import { prose } from "../shapes.js";
import { INTERCEPT } from "../threads.js";
import { letters, MIB, TEXT, test } from "./sandbox.js";

/** Passes what is written to the temporary file through `spoil`. */
const badWrite = (spoil: string) => `
  wrap("writeSync", (real, fd, bytes, offset, length, position) => {
    if (fd <= 2) return real(fd, bytes, offset, length, position);
    const copy = (${spoil})(Buffer.from(bytes.subarray(offset, offset + length)));
    real(fd, copy, 0, copy.length, position);
    return length;
  });`;
const FLIPPED = badWrite("(bytes) => { bytes[bytes.length >> 1] ^= 1; return bytes; }");
const SHORT = badWrite("(bytes) => bytes.subarray(0, -1)");
const LONG = badWrite("(bytes) => Buffer.concat([bytes, bytes])");

describe.for([
  ["a flipped bit", FLIPPED],
  ["a lost byte", SHORT],
  ["a write that is repeated", LONG],
])("after %s, the input is kept and no output is", ([, fault]) => {
  test.for(["--rm", "--verify", "--rm --no-check -r"])("ans %s", (flags, { box }) => {
    box.write("a");
    box.preload(fault);
    box.fails(`ans ${flags} a`, "a.ans: failed verification, so a is kept");
    expect([box.names(), box.read("a")]).toEqual([["a"], TEXT]);
  });

  test.for([true, false])("ans -d --rm (checksums: %s)", (checksum, { box }) => {
    box.write("a.ans", compress(Buffer.from(TEXT), { checksum }));
    box.preload(fault);
    box.fails("ans -d --rm a.ans", "a: failed verification, so a.ans is kept");
    expect(box.names()).toEqual(["a.ans"]);
  });
});

test("a file that fails does not replace the one before, even from a pipe", ({ box }) => {
  box.write("a");
  box.write("out", "old");
  box.preload(FLIPPED);
  box.fails("cat a | ans --verify -fo out", "failed verification");
  expect([box.names(), box.read("out")]).toEqual([["a", "out"], "old"]);
});

test("a sound file of the wrong bytes is caught, in one file of several", ({ box }) => {
  for (const name of ["a", "b"]) box.write(name, markov(600_000, name.charCodeAt(0)));
  box.preload(`${INTERCEPT}
    let tasks = 0;
    intercept((request, send) => { if (tasks++ === 0) request.input[9] ^= 1; send(request); });`);
  box.fails("ans --ultra --rm -T2 a b", "a.ans: failed verification, so a is kept: it does not match");
  expect(box.names()).toEqual(["a", "b.ans"]);
});

test.for([true, false])(
  "a worker's wrong answer is caught in decoding (checksums: %s)",
  (checksum, { box }) => {
    box.write("a.ans", compress(prose(2 * MIB, 1), { ultra: true, checksum }));
    box.preload(`const on = MessagePort.prototype.on;
    MessagePort.prototype.on = function (event, listener) {
      return on.call(this, event, (message) => { if (message?.output) message.output[9] ^= 1; listener(message); });
    };`);
    box.fails("ans -d --rm -T2 a.ans", "a thread gave the wrong bytes");
    expect(box.names()).toEqual(["a.ans"]);
  },
);

test("sound output passes in both directions, with holes, ranges and several chunks", ({ box }) => {
  box.write("a", Buffer.concat([letters(5 * MIB), Buffer.alloc(MIB)]));
  box.ok(`cp a b; ans --rm b; ans -d --verify --range 4000K:1M b.ans -o part; ans -d --rm b.ans; cmp a b`);
  expect(box.read("part") === box.read("a").slice(4000 << 10, 5024 << 10)).toBe(true);
});

test.for(["-r --rm d", "--rm d/big d/small d/empty", "--verify -T2 d/small d/big d/empty"])(
  "files of no, one and several chunks pass together: ans %s",
  (args, { box }) => {
    const files = { big: letters(200_000), small: Buffer.from(TEXT), empty: Buffer.alloc(0) };
    for (const [name, bytes] of Object.entries(files)) box.write(`d/${name}`, bytes);
    box.ok(`ans --block-size 64K ${args}`);
    expect(box.names("d")).toHaveLength(args.includes("--rm") ? 3 : 6);
    for (const [name, bytes] of Object.entries(files))
      expect(bytes.equals(decompress(Buffer.from(box.read(`d/${name}.ans`), "latin1")))).toBe(true);
  },
);

test("--no-verify reads nothing back, and nor does the default without --rm", ({ box }) => {
  box.write("a");
  box.preload(FLIPPED);
  box.ok("ans a; ans -f --rm --no-verify a");
  expect(box.names()).toEqual(["a.ans"]);
});

test("an output that cannot be read back gets a warning", ({ box }) => {
  box.write("a");
  expect(box.run("ans --verify -c a > out")).toMatchObject({
    status: 0,
    stderr: "ans: warning: a: not verified, because stdout cannot be read back\n",
  });
});
