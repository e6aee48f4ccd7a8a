// The C decoder, under each compiler and on each processor: it builds without warnings, passes its own tests,
// and gives what the samples' catalogue and the library say it should.
import { execFile } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { goodSamples } from "../../fixtures/samples/catalogue/good.js";
import { make, type Toolchain } from "../native/build.js";
import { type Case, decodeInC, pack } from "../native/cases.js";
import { disagreements, family, SOURCES } from "../native/differential.js";
import { encodedCases } from "../native/encoded.js";
import { ROOT, scratchDirectory } from "../scratch.js";

const SANITIZERS = "-fsanitize=address,undefined,fuzzer-no-link -fno-sanitize-coverage=trace-cmp";

const cross = (processor: string, emulator: string): Toolchain => ({
  CC: `${processor}-linux-gnu-gcc`,
  CFLAGS: "-O1",
  LDFLAGS: "-static",
  RUNNER: `qemu-${emulator}`,
});

const TOOLCHAINS: Record<string, Toolchain> = {
  gcc: { CC: "gcc", CFLAGS: "-O3" },
  "clang-fast-math": { CC: "clang", CFLAGS: "-O2 -ffast-math" },
  sanitizers: { CC: "clang", CFLAGS: `-O1 -gline-tables-only ${SANITIZERS} -fno-sanitize-recover=all` },
  "32-bit": cross("i686", "i386"),
  arm64: cross("aarch64", "aarch64"),
  "big-endian": cross("s390x", "s390x"),
};

const scratch = scratchDirectory();
let known: (Case & { original: Uint8Array })[];

beforeAll(() => {
  const samples = goodSamples.map(({ name, original, given }) => {
    return { name, original, given, file: readFileSync(join(ROOT, `fixtures/samples/good/${name}.ans`)) };
  });
  known = [...samples, ...encodedCases()];
});

async function mutants(seed: number, families: number, size: number) {
  const numbers = Array.from({ length: families }, (_, number) => number);
  const all = SOURCES.flatMap((source) => numbers.map((number) => family(source, seed, number, size)));
  return (await Promise.all(all)).flat();
}

describe.concurrent.for(Object.keys(TOOLCHAINS))("%s", (name) => {
  const toolchain = TOOLCHAINS[name];
  const folder = join(scratch, name);
  const program = join(folder, "test-cases");
  const command = toolchain.RUNNER ? [toolchain.RUNNER, program] : [program];
  let printed: string;

  beforeAll(async () => {
    printed = await make(folder, toolchain, join(folder, "ansdec"), program, "test");
  }, 1_800_000);

  test("passes `make test`", () => {
    expect(printed).toMatch(
      /^samples: (\d{3,}) of \1 passed\ninterface: passed\nranges: passed\nfloats: passed/,
    );
  });

  test("gives the exact bytes of each good sample, and of the encoder's files", () => {
    const wrong = decodeInC(command, known).flatMap(({ code, output }, i) =>
      code === "OK" && Buffer.compare(output, known[i].original) === 0 ? [] : [`${known[i].name}: ${code}`],
    );
    expect(wrong).toEqual([]);
  }, 600_000);

  test("agrees with the library on mutants", async () => {
    const tally: Record<string, number> = {};
    const seed = Object.keys(TOOLCHAINS).indexOf(name);
    expect(disagreements(command, await mutants(seed, name === "gcc" ? 12 : 2, 30), tally)).toEqual([]);
    expect(Object.keys(tally)).toEqual(expect.arrayContaining(["OK", "CORRUPT", "UNSUPPORTED"]));
  }, 600_000);
});

test("a short, seeded run of libFuzzer finds nothing", async () => {
  const folder = join(scratch, "sanitizers");
  const corpus = join(scratch, "corpus");
  mkdirSync(corpus);
  // Most of these have no checksums, so damage gets past the container.
  for (const [i, seed] of (await mutants(9, 4, 1)).entries()) writeFileSync(join(corpus, `${i}`), pack(seed));
  await make(folder, TOOLCHAINS.sanitizers, join(folder, "fuzzer"));
  const args = ["-seed=1", "-runs=4000", "-max_len=3000", corpus];
  const { stderr } = await promisify(execFile)(join(folder, "fuzzer"), args, { cwd: scratch });
  expect(stderr).toContain("Done 4000 runs");
}, 600_000);
