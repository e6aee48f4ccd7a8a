#!/usr/bin/env node
// Starts the bundle. Compiling it is much of the cost of a small file, so the build leaves V8's bytecode beside
// it. Under any other Node there is none, and the bundle is compiled as usual.
//
// V8 runs damaged or outdated bytecode without noticing. So the cache holds the bytecode, the source that it was
// made from, and the bytecode again: comparing copies takes less time than loading any module that has a hash.
const { closeSync, fstatSync, openSync, readFileSync, readSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli.cjs");
const cacheFile = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;

/** Whether the file's next bytes are these. Fresh memory is slow, so they are read a little at a time. */
function continuesWith(descriptor, bytes) {
  const part = Buffer.allocUnsafeSlow(1 << 16);
  for (let at = 0; at < bytes.length; at += part.length) {
    const expected = bytes.subarray(at, at + part.length);
    if (!expected.equals(part.subarray(0, readSync(descriptor, part, 0, expected.length)))) return false;
  }
  return true;
}

function verifiedBytecode(source) {
  let descriptor;
  try {
    descriptor = openSync(cacheFile, "r");
    const length = (fstatSync(descriptor).size - source.length) / 2;
    if (!Number.isInteger(length) || length <= 0) return undefined;
    const bytecode = Buffer.allocUnsafeSlow(length);
    const isWhole = readSync(descriptor, bytecode) === length;
    return isWhole && continuesWith(descriptor, source) && continuesWith(descriptor, bytecode)
      ? bytecode
      : undefined;
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

try {
  // The bundler escapes all that is not ASCII.
  const source = readFileSync(filename);
  const script = new Script(`(function (require, __filename) {${source.toString("latin1")}\n})`, {
    filename,
    cachedData: verifiedBytecode(source),
  });
  script.runInThisContext()(require, filename);

  exports.saveCache = () => {
    const bytecode = script.createCachedData();
    writeFileSync(cacheFile, Buffer.concat([bytecode, source, bytecode]));
  };
} catch (error) {
  // Left to Node, the report would quote a line of the bundle, which is most of it.
  const program = globalThis.ansProgram ?? "ans";
  writeFileSync(2, `${program}: cannot start: ${error.message}; build or install it again\n`);
  // From grep, 1 would mean that nothing matched.
  process.exitCode = program === "ansgrep" ? 2 : 1;
}
