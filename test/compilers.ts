// V8 has two compilers for WebAssembly, and on x86 each makes different code with AVX and without. An ordinary run
// starts on the baseline compiler and moves hot functions to the optimising one, so it tests neither in full.

const BASELINE_ONLY = ["--liftoff", "--no-wasm-tier-up", "--no-wasm-dynamic-tiering"];
const OPTIMISING_ONLY = ["--no-liftoff"];
const NO_AVX = "--no-enable-avx";

/** Node's flags for each way to compile a kernel. */
export const COMPILERS = [
  { name: "baseline", flags: BASELINE_ONLY },
  { name: "optimising", flags: OPTIMISING_ONLY },
  { name: "baseline without AVX", flags: [...BASELINE_ONLY, NO_AVX] },
  { name: "optimising without AVX", flags: [...OPTIMISING_ONLY, NO_AVX] },
];
