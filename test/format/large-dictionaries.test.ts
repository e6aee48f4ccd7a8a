// Dictionaries at the limit of 4 MiB, which are too large to store as samples.

import { expect, test } from "vitest";
import { decompress } from "../../src/index.js";
import { decode } from "./decoder/frames.js";
import { noise } from "./originals.js";
import { frame, join } from "./writer/frames.js";
import { fromContent, historyOf, message, SHORT, trained } from "./writer/messages.js";

const [HEAD, TAIL] = [noise(20), noise(21)];
const CONTENT = join(HEAD, Buffer.alloc(2 ** 22 - 41), TAIL);

test.each([
  ["a plain one has its last 4 MiB", join(noise(9), CONTENT)],
  ["a trained one may have 4 MiB", trained([], CONTENT)],
])("%s as content", (_, dictionary) => {
  const tokens = [fromContent(CONTENT, 2 ** 22 - 21, 21), fromContent(CONTENT, 0, 20)];
  const file = frame([message(SHORT, historyOf(dictionary), 41, tokens)], false, { dictionary });
  expect(decode(file, new Set(), { dictionary })).toEqual(join(TAIL, HEAD));
  expect(Buffer.from(decompress(file, { dictionary }))).toEqual(join(TAIL, HEAD));
});

test("a trained one with a byte more is corrupt", () => {
  const dictionary = trained([], join(CONTENT, [0]));
  expect(() => decode(frame([]), new Set(), { dictionary })).toThrow("dictionary-content");
  expect(() => decompress(frame([]), { dictionary })).toThrow(expect.objectContaining({ code: "CORRUPT" }));
});
