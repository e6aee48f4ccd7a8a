import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { EXTENSIONS, filesBeside } from "../../fixtures/samples/catalogue/given.js";
import { goodSamples } from "../../fixtures/samples/catalogue/good.js";
import { readme } from "../../fixtures/samples/catalogue/readme.js";
import { refusedSamples } from "../../fixtures/samples/catalogue/refused.js";
import { APIS } from "./apis.js";
import { decode } from "./decoder/frames.js";
import type { Given } from "./decoder/header.js";
import { RULES } from "./decoder/rules.js";
import { FEATURES } from "./features.js";

const at = (path) => new URL(`../../fixtures/samples/${path}`, import.meta.url);
const read = (name) => readFileSync(at(`${name}.ans`));

const givenWith = (name: string): Given =>
  Object.fromEntries(
    Object.entries(EXTENSIONS)
      .filter(([, extension]) => existsSync(at(name + extension)))
      .map(([option, extension]) => [option, readFileSync(at(name + extension))]),
  );

const decoded = new Map<string, { bytes: Buffer; met: Set<string> }>();

/** The second decoder is slow, so it reads each good sample once. */
function secondReading(name: string) {
  const met = new Set<string>();
  if (!decoded.has(name))
    decoded.set(name, { bytes: decode(read(`good/${name}`), met, givenWith(`good/${name}`)), met });
  return decoded.get(name);
}

describe("good samples", () => {
  test.each(goodSamples)("$name decodes to its original", async ({ name, original }) => {
    const file = read(`good/${name}`);
    expect(secondReading(name).bytes.equals(original), "second decoder").toBe(true);
    for (const api of APIS) {
      const { released, message } = await api.run(file, givenWith(`good/${name}`));
      expect(message, api.name).toBeUndefined();
      expect(released.equals(original), api.name).toBe(true);
    }
  });

  test("between them, they use every feature of the format", () => {
    const met = new Set(goodSamples.flatMap(({ name }) => [...secondReading(name).met]));
    expect([...met].sort()).toEqual([...FEATURES].sort());
  });
});

describe("bad and unsupported samples", () => {
  test.each(refusedSamples)("$name is $code", async ({ name, rule, code }) => {
    const file = read(name);
    const given = givenWith(name);
    expect(() => decode(file, new Set(), given)).toThrow(expect.objectContaining({ rule, code }));
    for (const api of APIS) expect((await api.run(file, given)).code, api.name).toBe(code);
  });

  test("between them, they break every rule of the format", () => {
    // That one takes a file of 4 MiB, so large-dictionaries.test.ts makes it.
    const broken = ["dictionary-content", ...refusedSamples.map(({ rule }) => rule)];
    expect(new Set(broken)).toEqual(new Set(Object.keys(RULES)));
  });
});

describe("the catalogue", () => {
  test("lists every stored file", () => {
    const stored = ["good", "bad", "unsupported"].flatMap((folder) =>
      readdirSync(at(folder)).map((name) => `${folder}/${name}`),
    );
    const listed = [
      ...goodSamples.map(({ name, given }) => ({ name: `good/${name}`, given })),
      ...refusedSamples,
    ];
    const names = listed.flatMap(({ name, given }) => [`${name}.ans`, ...filesBeside(name, given).keys()]);
    expect(stored.sort()).toEqual(names.sort());
  });

  test("has not changed since the generator last ran", () => {
    expect(readFileSync(at("README.md"), "utf8").replaceAll("\r\n", "\n")).toBe(readme);
    for (const { name, file, given = {} } of refusedSamples)
      expect([read(name), givenWith(name)], name).toEqual([file, given]);
  });
});
