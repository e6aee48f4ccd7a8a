// The command as GNU tar's compressor.
import { expect } from "vitest";
import { MIB, noise, test } from "../cli/sandbox.js";

test("tar may stop reading early", ({ box }) => {
  box.write("a", "first\n");
  box.write("b", noise(8 * MIB));
  expect(box.ok("tar -c a b | ans -1 > t.ans; tar -I ans --occurrence -xOf t.ans a")).toBe("first\n");
});
