import fc from "fast-check";
import { expect, test } from "vitest";
import { Model, Stack } from "../../../src/entropy/symbols/index.js";
import { arbitraryTable } from "../reference/sequences.js";
import { ansError, exactModel, expectSame, fromHex, hex } from "./checks.js";
import { PlainModel, pushPlainly } from "./reference.js";
import { distributions, information, sample, sampler } from "./sources.js";

const byte = exactModel(new Array(256).fill(1));
const tableLists = fc.array(arbitraryTable(1, 24, 50), { minLength: 1, maxLength: 5 });

// Released stacks must load for ever: never change an expected value in this test.
test("known answers", () => {
  const stack = new Stack();
  expect(hex(stack.toBytes())).toBe("01000000");
  // 2^24 = 5 * 3355443 + 1, and 3355443 * 8 + 1 = 0x1999999.
  stack.push(0, exactModel([5, 2, 1]));
  expect(hex(stack.toBytes())).toBe("01999999");
  // Two bytes fill the state; each further one first moves the state's lowest byte below.
  for (const symbol of [0xa1, 0xa2, 0xa3, 0xa4]) stack.push(symbol, byte);
  expect(hex(stack.toBytes())).toBe("01999999a1a4a3a2");
  expect(stack.byteLength).toBe(8);
});

test("pushes and pops in any order, each with its own model, follow the integer w", () => {
  fc.assert(
    fc.property(tableLists, fc.array(fc.integer({ min: -2, max: 9 }), { size: "large" }), (tables, moves) => {
      const models = tables.map(exactModel);
      const draw = tables.map((table) => sampler(table.map(Math.sign), moves.length));
      const history: { w: bigint; symbol: number; model: Model }[] = [];
      let stack = new Stack();
      let w = 2n ** 24n;
      for (const move of moves) {
        const last = move < 0 ? history.pop() : undefined;
        if (last) {
          expect(stack.pop(last.model)).toBe(last.symbol);
          w = last.w;
        } else {
          const index = Math.abs(move) % tables.length;
          const symbol = draw[index]();
          history.push({ w, symbol, model: models[index] });
          stack.push(symbol, models[index]);
          w = pushPlainly(w, symbol, new PlainModel(tables[index]));
        }
        expect(BigInt(`0x${hex(stack.toBytes())}`)).toBe(w);
        if (move === 0) stack = Stack.fromBytes(stack.toBytes());
      }
      for (const { symbol, model } of history.reverse()) expect(stack.pop(model)).toBe(symbol);
      expect(stack.isEmpty).toBe(true);
    }),
    { seed: 3, numRuns: 60 },
  );
});

test("bits back: popping from arbitrary bytes and pushing the symbols again restores the bytes", () => {
  fc.assert(
    fc.property(tableLists, fc.uint8Array({ minLength: 20, maxLength: 90 }), (tables, noise) => {
      const bytes = Buffer.of(1, ...noise);
      const stack = Stack.fromBytes(bytes);
      const popped = tables.map(exactModel).map((model) => ({ model, symbol: stack.pop(model) }));
      for (const { symbol, model } of popped.reverse()) stack.push(symbol, model);
      expect(hex(stack.toBytes())).toBe(`01${hex(noise)}`);
      expect(hex(bytes)).toBe(`01${hex(noise)}`);
    }),
    { seed: 4 },
  );
});

test.each(Object.entries(distributions))(
  "a stack is within 5 bytes of its information: %s",
  (_, probabilities) => {
    const model = Model.fromProbabilities(probabilities);
    const rounded = probabilities.map((_, symbol) => model.probability(symbol));
    const symbols = sample(probabilities, 100_000);
    const stack = new Stack();
    for (const symbol of symbols) stack.push(symbol, model);
    expect(stack.byteLength).toBeLessThan(information(symbols, () => rounded) / 8 + 5);
  },
);

test("a pop finds the owner of every slot, among 2^16 symbols that are common, rare or impossible", () => {
  const table = Array.from({ length: 2 ** 16 }, (_, symbol) => [1, 0, 0, 2, 1][symbol % 5]);
  table[40_000] += 2 ** 18 - table.reduce((sum, frequency) => sum + frequency);
  const model = exactModel(table);
  const owners = table.flatMap((frequency, symbol) => new Array(frequency).fill(symbol));
  const popped = owners.map((_, slot) =>
    Stack.fromBytes(Uint8Array.of(255, 255, 255, slot >> 16, slot >> 8, slot)).pop(model),
  );
  expectSame(popped, owners);
  expect(popped.at(-1)).toBe(65_535);
});

test("a refused push or pop leaves the stack as it was", () => {
  const stack = new Stack();
  const skewed = exactModel([2 ** 24 - 1, 0, 1]);
  expect(() => stack.pop(skewed)).toThrow(ansError("TRUNCATED"));
  stack.push(0, skewed);
  expect(stack.isEmpty).toBe(false);
  expect(() => stack.push(1, skewed)).toThrow(ansError("ZERO_PROBABILITY", /symbol 1 at position 1/));
  expect(() => stack.pop(byte)).toThrow(ansError("TRUNCATED"));
  expect(hex(stack.toBytes())).toBe("01000001");
});

test("bytes that are no stack are refused", () => {
  expect(() => Stack.fromBytes(fromHex(""))).toThrow(ansError("TRUNCATED"));
  expect(() => Stack.fromBytes(fromHex("ffffff"))).toThrow(ansError("TRUNCATED"));
  expect(() => Stack.fromBytes(fromHex("0001000000"))).toThrow(ansError("CORRUPT"));
});
