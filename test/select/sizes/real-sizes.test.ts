// The same check as sizes.test.ts, on the public files of docs/performance.md. Set ANS_DATA to their folder.
import { describe, expect, it } from "vitest";
import { DATA, real } from "./tables.js";

describe.skipIf(!DATA)("public files", () => {
  it("each have a recorded size", () => {
    expect(Object.keys(real.read())).toEqual(Object.keys(real.inputs));
  });

  it.each(Object.keys(real.inputs))("%s grows by no more than 1%", (name) => {
    expect(real.grown(name)).toEqual([]);
  });
});
