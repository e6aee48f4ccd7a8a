import { describe, expect, it } from "vitest";
import { kernels } from "../../src/base/generated/planes.js";
import { noise } from "../inputs.js";
import { LENGTHS, run } from "../memory.js";

describe.each(Array.from({ length: 16 }, (_, i) => i + 1))("records of %i bytes", (stride) => {
  it("split into planes and merge back", () => {
    for (const count of LENGTHS) {
      const records = noise(stride * count, count);
      const planes = records.map((_, at) => records[(at % count) * stride + Math.floor(at / count)]);
      expect(
        run(records, records.length, (from, to) => kernels.splitPlanes(from, to, stride, count)),
      ).toEqual(planes);
      expect(run(planes, records.length, (from, to) => kernels.mergePlanes(from, to, stride, count))).toEqual(
        records,
      );
    }
  });
});
