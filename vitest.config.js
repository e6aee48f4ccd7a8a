import { defineConfig } from "vitest/config";
import { COMPILERS } from "./test/compilers.js";

// Generous, because these limits only catch hangs: no test measures time.
const limits = { testTimeout: 120_000, hookTimeout: 600_000 };

/** Those that need more than Node, and the longest cross-checks, which would take `npm test` past three minutes. */
const system = [
  "test/system/**/*.test.ts",
  "test/cli/{many-files,option-pairs,pipes,start,verify}.test.ts",
  "test/select/{choices,corpus}.test.ts",
  "test/select/sizes/real-sizes.test.ts",
  "test/library/streams.test.ts",
  "test/library/one-shot.test.ts",
  "test/entropy/reference/layouts.test.ts",
  "test/entropy/codecs/kernels.test.ts",
  "test/format/{largest-nestings,recovery}.test.ts",
  "test/stats/{accounts,commands,estimates}.test.ts",
  "test/entropy/symbols/messages.test.ts",
];

/** The tests that compare a kernel with a plain reference, which run again under each way of compiling it. */
const kernels = [
  "test/base/{checksum,planes}.test.ts",
  "test/entropy/blocks/{counting,tables}.test.ts",
  "test/entropy/codecs/kernels.test.ts",
  "test/methods/{packed,transpose}/*.test.ts",
  "test/methods/{matches,numbers}/decoder.test.ts",
  "test/methods/mixing/coder.test.ts",
  "test/copies/kernels.test.ts",
  "test/format/samples.test.ts",
];

export default defineConfig({
  test: {
    // The default spares a core, which is half of a small machine.
    maxWorkers: "100%",
    projects: [
      { test: { name: "unit", include: ["test/**/*.test.ts"], exclude: system, ...limits } },
      { test: { name: "system", include: system, ...limits } },
      ...COMPILERS.map(({ name, flags }) => ({
        test: { name: `compiler: ${name}`, include: kernels, execArgv: flags, isolate: false, ...limits },
      })),
    ],
  },
});
