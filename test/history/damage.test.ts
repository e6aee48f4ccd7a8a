import { expect, it } from "vitest";
import { train } from "../../src/api/train.js";
import { AnsError } from "../../src/base/errors.js";
import { HistoryDecoder } from "../../src/history/decoder.js";
import { Dictionary } from "../../src/history/dictionary.js";
import { HistoryEncoder } from "../../src/history/encoder/index.js";
import { SymbolWriter } from "../../src/history/encoder/writer.js";
import {
  AFTER_MATCH,
  DISTANCE,
  IN_CONTENT,
  IN_WINDOW,
  LENGTH,
  PAGE,
  REPEAT,
  RESUME,
} from "../../src/history/format.js";
import { TableSet } from "../../src/history/tables.js";
import { Random } from "../format/random.js";
import { bytesOf, events, noise } from "./inputs.js";

const writer = new SymbolWriter();

/** Before a history learns, the context makes no difference, and nor does the group of a token. */
function bodyOf(...symbols: (number | [table: number, number: number])[]) {
  writer.begin(TableSet.blank());
  for (const symbol of symbols) {
    if (typeof symbol === "number") writer.symbol(AFTER_MATCH, symbol);
    else if (symbol[0] === PAGE) writer.symbol(...symbol);
    else writer.number(...symbol);
  }
  return writer.finish();
}

const decode = (body: Uint8Array, size: number) =>
  new HistoryDecoder(new Dictionary(bytesOf("ab,cd"))).decode(body, size);
const [X, COMMA] = bytesOf("x,");

it.each([
  ["xxxxxx", bodyOf(X, IN_WINDOW, [DISTANCE, 1], [LENGTH, 0])],
  ["ax,", bodyOf(REPEAT, [LENGTH, 1], X, REPEAT, [LENGTH, 1])],
  ["axxx,cd", bodyOf(REPEAT, [LENGTH, 1], X, X, X, COMMA, RESUME, [LENGTH, 2])],
  ["cd,cd", bodyOf(IN_CONTENT, [PAGE, 3], [LENGTH, 2], REPEAT + 1, [LENGTH, 0])],
])("decodes %s", (text, body) => {
  expect(decode(body, text.length)).toEqual(bytesOf(text));
});

it.each([
  ["a match has no source", bodyOf(X, IN_WINDOW, [DISTANCE, 0], [LENGTH, 1])],
  ["a match has no source", bodyOf(RESUME, [LENGTH, 1])],
  ["a match has no source", bodyOf(X, RESUME, [LENGTH, 1])],
  ["a match starts before its history", bodyOf(X, IN_WINDOW, [DISTANCE, 2], [LENGTH, 1])],
  ["a match runs past the end of its message", bodyOf(REPEAT, [LENGTH, 5])],
  ["a match runs past the end of the dictionary", bodyOf(IN_CONTENT, [PAGE, 2], [LENGTH, 4])],
  ["a message has bytes left over", Uint8Array.of(...bodyOf(X, X, X, X), 0, 0, 0, 0)],
])("refuses case %#: %s", (cause, body) => {
  expect(() => decode(body, 4)).toThrow(`damaged data: ${cause}`);
});

it("refuses a distance beyond the window, though the bytes are still at hand", () => {
  const outcome = (distance: number) => {
    const encoder = new HistoryEncoder(undefined, 5);
    const decoder = new HistoryDecoder(undefined);
    const lessons = [40_000, 30_000].map((size) => {
      decoder.decode(encoder.encode(new Uint8Array(size)), size);
      const { observations } = encoder.latest;
      encoder.commit();
      return observations;
    });
    const model = TableSet.blank().fork();
    for (const observations of lessons) model.learn(observations);
    writer.begin(model);
    writer.symbol(AFTER_MATCH + 129, IN_WINDOW);
    writer.number(DISTANCE + 1, distance);
    writer.number(LENGTH + 1, 0);
    return decoder.decode(writer.finish(), 3);
  };
  expect(outcome(65_536)).toEqual(new Uint8Array(3));
  expect(() => outcome(65_537)).toThrow("a match starts before its history");
});

it("answers a damaged body with CORRUPT or with bytes that owe nothing to other calls", () => {
  const random = new Random(1);
  const dictionary = new Dictionary(train(events(100, 2), { size: 2048 }));
  const lines = events(6);
  const encoder = new HistoryEncoder(dictionary, 5);
  const bodies = lines.map((line) => {
    const body = encoder.encode(line).slice();
    encoder.commit();
    return body;
  });
  const outcome = (count: number, body: Uint8Array, size: number) => {
    const decoder = new HistoryDecoder(dictionary);
    for (let index = 0; index < count; index++) decoder.decode(bodies[index], lines[index].length);
    try {
      return Buffer.from(decoder.decode(body, size)).toString("hex");
    } catch (error) {
      if (!(error instanceof AnsError)) throw error;
      return error.code;
    }
  };
  const outcomes = Array.from({ length: 500 }, () => {
    const count = random.below(lines.length);
    const body = random.oneIn(4) ? noise(random, random.between(1, 40)) : bodies[count].slice();
    body[random.below(body.length)] ^= 1 << random.below(8);
    const size = random.oneIn(3) ? random.between(1, 300) : lines[count].length;
    const first = outcome(count, body, size);
    outcome(0, noise(random, 100), 100);
    expect(outcome(count, body, size)).toBe(first);
    expect(first === "CORRUPT" || first.length === 2 * size).toBe(true);
    return first;
  });
  const refused = outcomes.filter((outcome) => outcome === "CORRUPT").length;
  expect(refused).toBeGreaterThan(30);
  expect(refused).toBeLessThan(470);
});
