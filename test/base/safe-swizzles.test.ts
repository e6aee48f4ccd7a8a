import { readdirSync } from "node:fs";
import { join } from "node:path";
import binaryen from "assemblyscript/binaryen";
import { expect, it } from "vitest";
import { makeSwizzlesSafe } from "../../src/base/safe-swizzles.js";
import { ROOT } from "../scratch.js";

const COPY = "(i8x16.shuffle 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15";

it("copies the table of a swizzle, also where one swizzle is an operand of another", () => {
  const copyOf = (table: string) => `${COPY} ${table} (v128.const i32x4 0 0 0 0))`;
  const nested = "(i8x16.swizzle (i8x16.swizzle (a (x)) (b)) (i8x16.swizzle (c) (d)))";
  const [table, indices] = [
    `(i8x16.swizzle ${copyOf("(a (x))")} (b))`,
    `(i8x16.swizzle ${copyOf("(c)")} (d))`,
  ];
  expect(makeSwizzlesSafe(nested).replace(/ +/g, " ")).toBe(`(i8x16.swizzle ${copyOf(table)} ${indices})`);
});

it("leaves no swizzle in any built module without a fresh copy of its table", async () => {
  const modules = readdirSync(join(ROOT, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".module.ts"))
    .map((path) => path.replace(/assembly(.\w+)\.module/, "generated$1"));
  const tables: string[] = [];
  for (const path of modules) {
    const { binary } = await import(join(ROOT, "src", path));
    const module = binaryen.readBinary(Buffer.from(binary, "base64"));
    for (const [, table] of module.emitText().matchAll(/\(i8x16\.swizzle\s+(.*)/g)) tables.push(table);
    module.dispose();
  }
  expect(new Set(tables)).toEqual(new Set([COPY]));
});
