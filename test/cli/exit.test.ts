import { expect } from "vitest";
import { letters, MIB, test } from "./sandbox.js";

/** Leaves V8 compiling in the background, on a heap that a new buffer has taken over its limit. Node 24 shows it. */
const COMPILING_AT_EXIT = `
  require("node:v8").setFlagsFromString("--expose-gc");
  const collect = require("node:vm").runInNewContext("gc");
  process.on("exit", () => {
    const body = "s += x.a * x.b;".repeat(5000);
    const functions = [1, 2, 3, 4].map((s) => new Function("x", "let s = " + s + ";" + body + "return s"));
    const callAll = () => functions.forEach((each) => each({ a: 1, b: 2 }));
    callAll();
    collect();
    for (let round = 0; round < 8; round++) callAll();
    globalThis.ballast = new ArrayBuffer(50 << 20);
  });`;

test.for([
  ["success", "ans a; echo $?", 0],
  ["a failure", "ans -d a 2> /dev/null; echo $?", 1],
  ["a closed pipe", "{ { ans -c a; echo $? >&3; } | true; } 3>&1", 141],
])("exits after %s while V8 is still compiling", ([, script, status], { box }) => {
  box.write("a", letters(MIB));
  box.preload(COMPILING_AT_EXIT);
  expect(box.run(script)).toEqual({ status: 0, stdout: `${status}\n`, stderr: "" });
});
