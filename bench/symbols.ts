// Size and speed of ans-codec/symbols on a million 12-bit symbols: npm run bench:symbols [-- --write]
// Times are those of the whole public call, the best of several runs. Excess is over the unrounded probabilities.
import assert from "node:assert/strict";
import { decode, encode, Model, Stack } from "../src/entropy/symbols/index.js";
import { fastestSeconds } from "../src/stats/timing.js";
import { distributions, information, laplace, sample, sampler } from "../test/entropy/symbols/sources.js";
import { table } from "./markdown.js";
import { publish } from "./publish.js";

const COUNT = 1_000_000;

const millionsPerSecond = (work: () => unknown): string =>
  (COUNT / fastestSeconds(work, 0.5) / 1e6).toFixed(0);

const rows: string[][] = [];

function report(
  name: string,
  symbols: Uint16Array,
  bits: number,
  write: () => Uint8Array,
  read: (bytes: Uint8Array) => Uint16Array,
): void {
  const bytes = write();
  assert.deepEqual(read(bytes), symbols);
  const excess = `${(100 * ((8 * bytes.length) / bits - 1)).toFixed(3)}%`;
  rows.push([
    name,
    (bits / COUNT).toFixed(3),
    excess,
    millionsPerSecond(write),
    millionsPerSecond(() => read(bytes)),
  ]);
}

for (const [name, probabilities] of Object.entries(distributions)) {
  const symbols = sample(probabilities, COUNT);
  const model = Model.fromProbabilities(probabilities);
  const bits = information(symbols, () => probabilities);
  report(
    name,
    symbols,
    bits,
    () => encode(symbols, model),
    (bytes) => decode(bytes, model, COUNT),
  );
}

{
  const family = Array.from({ length: 64 }, (_, index) => laplace(1.07 ** index));
  const draw = family.map(sampler);
  const models = family.map((probabilities) => Model.fromProbabilities(probabilities));
  const indexes = sample(
    family.map(() => 1),
    COUNT,
  );
  const symbols = indexes.map((index) => draw[index]());
  const bits = information(symbols, (position) => family[indexes[position]]);
  const write = () => encode(symbols, models, indexes);
  report("64 models, by index", symbols, bits, write, (bytes) => decode(bytes, models, indexes));
}

{
  const symbols = sample(distributions.zipf, COUNT);
  const model = Model.fromProbabilities(distributions.zipf);
  const push = () => {
    const stack = new Stack();
    for (let position = COUNT - 1; position >= 0; position--) stack.push(symbols[position], model);
    return stack.toBytes();
  };
  const pop = (bytes: Uint8Array) => {
    const stack = Stack.fromBytes(bytes);
    return symbols.map(() => stack.pop(model));
  };
  report(
    "zipf, on a stack",
    symbols,
    information(symbols, () => distributions.zipf),
    push,
    pop,
  );
}

publish("symbols", table(1, ["source", "bits a symbol", "excess", "encode, M/s", "decode, M/s"], rows));
