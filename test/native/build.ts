// Builds c/ into a folder outside the checkout.

import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { ROOT } from "../scratch.js";

export interface Toolchain {
  CC: string;
  CFLAGS: string;
  LDFLAGS?: string;
  /** An emulator. */
  RUNNER?: string;
}

/** Any warning is an error. Returns what `make` printed. */
export async function make(folder: string, toolchain: Toolchain, ...targets: string[]) {
  const variables = Object.entries({ ...toolchain, CFLAGS: `${toolchain.CFLAGS} -Werror`, BUILD: folder });
  const args = ["-s", "-j2", "-C", join(ROOT, "c"), ...variables.map((pair) => pair.join("=")), ...targets];
  return (await promisify(execFile)("make", args)).stdout;
}
