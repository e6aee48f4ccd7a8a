import { expect, it } from "vitest";
import { encode, severalSymbolsTable } from "../../../src/entropy/reference/index.js";
import { geometric } from "../../inputs.js";

it("is the Huffman decoder's table when the frequencies are powers of two", () => {
  // With the shuffle none, the slots are aaaabbcd, and the code words 0, 10, 110 and 111.
  const table = severalSymbolsTable([4, 2, 1, 1], "none", 4);
  expect(table[0b010_1101]).toEqual({ symbols: [0, 1], state: 0b1_110, width: 3 });
  expect(table[0b111_1100]).toEqual({ symbols: [3], state: 0b1_110, width: 3 });
});

it.each(["linear", "simple", "random"])("decodes the ordinary w in fewer steps, with %s", (shuffle) => {
  const [r, extra] = [5, 6];
  const frequencies = [17, 8, 4, 2, 1];
  const pushed = Array.from(geometric(3000, 0.5), (symbol) => symbol % 5);
  const w = BigInt(
    `0x${Buffer.from(encode(pushed, frequencies, { codec: "tans", shuffle })).toString("hex")}`,
  );
  const bits = w.toString(2) + "0".repeat(extra);
  const table = severalSymbolsTable(frequencies, shuffle, extra);

  const popped = [];
  let steps = 0;
  for (
    let at = r + 1, state = Number.parseInt(bits.slice(0, at), 2);
    popped.length < pushed.length;
    steps++
  ) {
    const entry = table[((state - 2 ** r) << extra) + Number.parseInt(bits.slice(at, at + extra), 2)];
    popped.push(...entry.symbols);
    state = entry.state;
    at += entry.width;
  }
  expect(popped.slice(0, pushed.length).reverse()).toEqual(pushed);
  expect(steps).toBeLessThan(pushed.length / 2.4);
});

it("refuses a table that is too large", () => {
  expect(() => severalSymbolsTable([512, 512], "linear", 11)).toThrow(/extraBits must be/);
});
