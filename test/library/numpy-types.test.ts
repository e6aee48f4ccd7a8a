import { expect, it } from "vitest";
import { compress } from "../../src/index.js";

const waves = Float32Array.from({ length: 6000 }, (_, i) =>
  i % 2 ? 900 * Math.sin(i / 90) : Math.cos(i / 70),
);

it.each([
  ["bool", { type: "u8" }],
  ["complex64", { type: "f32", stride: 8 }],
  ["complex64be", { type: "f32be", stride: 8 }],
  ["complex128", { type: "f64", stride: 16 }],
  ["complex256", { type: "u64", stride: 32 }],
  ["float128", { type: "u64", stride: 16 }],
  ["datetime64", { type: "i64" }],
  ["datetime64[ns]", { type: "i64" }],
  ["timedelta64[25s]", { type: "i64" }],
  ["bytes40", { type: "u8", stride: 5 }],
  ["void96", { type: "u8", stride: 12 }],
  ["str96", { type: "u32", stride: 12 }],
  ["str32000", { type: "u32" }],
])("the dtype.name %s means %j", (type, meaning) => {
  const forced = { model: "numbers", shape: [50, 10] };
  expect(
    Buffer.compare(compress(waves, { ...forced, type }), compress(waves, { ...forced, ...meaning })),
  ).toBe(0);
});

it.each(["object", "complex32", "str8", "bytes7", "datetime64[", "be"])("%s is refused", (type) => {
  expect(() => compress(waves, { type })).toThrow("type must be one of");
});
