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

test.for([
  ["--convert -f a.gz a.ans", "a.gz"],
  ["-df a.ans.ans a.ans", "a.ans.ans"],
])("ans %s does not replace its later input", ([words, refused], { box }) => {
  box.write("a.gz", gzipSync("other"));
  box.ok("echo other | ans > a.ans.ans; echo precious | ans > a.ans");
  box.fails(`ans ${words}`, `${refused}: its output would replace a.ans, which is an input too`);
  expect(box.ok("ans -dc a.ans")).toBe("precious\n");
});

test.for(["-x cut.tar --output-dir out", "--members cut.tar", "--index cut.tar"])(
  "ans %s warns of a tar that is cut between members",
  (words, { box }) => {
    box.ok("echo 1 > a; echo 2 > b; ans -ac a b | ans -d > whole.tar; head -c 1024 whole.tar > cut.tar");
    expect(box.ok(`ans ${words} 2>&1 >/dev/null`)).toMatch(/cut.tar: the tar lacks its closing zeros/);
    expect(box.ok(`ans -f ${words.replace("cut", "whole")} 2>&1 >/dev/null`)).toBe("");
  },
);

test("files unpacked from a gzip file that then fails its check are called doubtful", ({ box }) => {
  box.write("a", "first");
  box.write("b", letters(200_000));
  box.ok("ans -ac a b | ans -d > t.tar");
  const gzipped = gzipSync(Buffer.from(box.read("t.tar"), "latin1"), { level: 0 });
  gzipped[gzipped.indexOf("first")] ^= 1;
  box.write("t.tgz", gzipped);
  expect(box.ok("! ans -x t.tgz --output-dir out 2>&1")).toMatch(
    /unpacked so far may be wrong.*\n.*damaged gzip/,
  );
});

test("printing two names of one file says that it comes only once", ({ box }) => {
  box.ok("mkdir d; echo hi > d/a; ln d/a d/b; ans -a d");
  expect(box.ok("ans -xc d.tar.ans d/a d/b 2>message")).toBe("hi\n");
  expect(box.read("message")).toContain("d/b: is a hard link to d/a, whose content is written only once");
});

test("two names of one symlink come back as that", ({ box }) => {
  box.ok("mkdir d; ln -s nowhere d/a; ln -P d/a d/b; ans -a d; ans -x d.tar.ans --output-dir out");
  expect(box.ok("stat -c %h out/d/a; readlink out/d/b")).toBe("2\nnowhere\n");
});

test("an empty name, as from an unset variable, selects nothing", ({ box }) => {
  box.write("d/a");
  expect(box.ok("ans -a d; rm -r d; ans -x d.tar.ans '' 2>&1 || echo $?")).toMatch(/name is empty.*2\n$/s);
  expect(box.names()).toEqual(["d.tar.ans"]);
});
