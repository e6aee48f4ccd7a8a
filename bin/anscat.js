#!/usr/bin/env node
globalThis.ansProgram = "anscat";
require("./ans.js");
