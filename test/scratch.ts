import { mkdtempSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("..", import.meta.url));
export const ANS = join(ROOT, "bin/ans.js");

/** A directory outside the checkout, removed after the tests of the calling file. */
export function scratchDirectory(): string {
  const directory = mkdtempSync(join(tmpdir(), "ans-test-"));
  afterAll(() => rm(directory, { recursive: true, force: true, maxRetries: 10 }));
  return directory;
}
