#!/usr/bin/env node
globalThis.ansProgram = "ansgrep";
require("./ans.js");
