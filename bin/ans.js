#!/usr/bin/env node
// Starts the bundle. Compiling it is much of the cost of a small file, so the build leaves V8's bytecode beside
// it. Under any other Node there is none, and the bundle is compiled as usual.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "../dist/cli.cjs");
const cacheFile = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
const script = new Script(`(function (require, __filename) {${readFileSync(filename, "utf8")}\n})`, {
  filename,
  cachedData: existsSync(cacheFile) ? readFileSync(cacheFile) : undefined,
});
script.runInThisContext()(require, filename);

module.exports = { script, cacheFile };
