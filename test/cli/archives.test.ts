// Archives and --convert, as far as they need only Node. test/system has them with tar and the other compressors.
import { gzipSync } from "node:zlib";
import { expect } from "vitest";
import { compress } from "../../src/index.js";
import { letters, TEXT, test } from "./sandbox.js";

test("a folder comes back whole, and one file alone", ({ box }) => {
  box.write("d/a");
  box.write("d/sub/large", letters(200_000));
  box.ok("ans -a d; ans -x d.tar.ans --output-dir out; diff -r d out/d");
  expect(box.ok("ans --members d.tar.ans")).toBe("d/\nd/a\nd/sub/\nd/sub/large\n");
  expect(box.ok("ans -xc d.tar.ans d/a")).toBe(TEXT);
});

test("a gzip file's content is converted", ({ box }) => {
  box.write("a.log.gz", gzipSync(TEXT));
  box.ok("ans --convert --rm a.log.gz");
  expect(box.names()).toEqual(["a.log.ans"]);
  expect(box.read("a.log.ans")).toBe(Buffer.from(compress(Buffer.from(TEXT))).toString("latin1"));
});
