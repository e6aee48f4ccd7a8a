import { expect, it } from "vitest";
import { fixedAccuracyStep } from "../../src/entropy/reference/rans.js";
import { makeTable } from "../../src/entropy/reference/table.js";
import { SymbolWriter } from "../../src/history/encoder/writer.js";
import { TableSet } from "../../src/history/tables.js";
import { Random } from "../format/random.js";

const model = TableSet.blank();
const tokens = model.tables[0];
const frequencies = Array.from({ length: tokens.symbols }, (_, symbol) => tokens.frequency(symbol));
const step = fixedAccuracyStep(makeTable(frequencies), 2);
const random = new Random(1);
const writer = new SymbolWriter();

const trials = Array.from({ length: 500 }, () => {
  const symbols = Array.from({ length: random.between(1, 60) }, () => tokens.symbolAt(random.below(1 << 15)));
  writer.begin(model);
  for (const symbol of symbols) writer.symbol(0, symbol);
  return { symbols, body: writer.finish() };
});

it("writes what the paper's rANS with fixed accuracy reads, when zeros follow", () => {
  for (const { symbols, body } of trials) {
    let rest = body.reduceRight((bits, byte) => 256n * bits + BigInt(byte), 0n);
    const readBits = (width) => {
      const bits = BigInt.asUintN(width, rest);
      rest >>= BigInt(width);
      return Number(bits);
    };
    let state = step.initialState + readBits(17);
    const read = symbols.map(() => {
      const popped = step.pop(state, readBits);
      state = popped.state;
      return popped.symbol;
    });
    expect({ read, rest }).toEqual({ read: symbols, rest: 0n });
  }
});

it("spends under a byte on the final state and padding, where the state alone has 17 bits", () => {
  const excess = trials.map(({ symbols, body }) =>
    symbols.reduce((bits, symbol) => bits - Math.log2(2 ** 15 / frequencies[symbol]), 8 * body.length),
  );
  expect(excess.reduce((total, bits) => total + bits) / trials.length).toBeLessThan(8);
});
