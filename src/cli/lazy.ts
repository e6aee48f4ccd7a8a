// Modules that a short run does without. Each takes milliseconds to load, which is most of what a tiny file
// costs. They are required, because `import()` of a built-in would start Node's ES module loader as well.
export const lazy = {
  chalk: (): typeof import("chalk") => require("chalk"),
  childProcess: (): typeof import("node:child_process") => require("node:child_process"),
  net: (): typeof import("node:net") => require("node:net"),
  os: (): typeof import("node:os") => require("node:os"),
  progress: (): typeof import("cli-progress") => require("cli-progress"),
  stringWidth: (): typeof import("string-width") => require("string-width"),
  tarHeader: (): typeof import("tar/header") => require("tar/header"),
  tarStream: (): typeof import("tar-stream") => require("tar-stream"),
  tty: (): typeof import("node:tty") => require("node:tty"),
  util: (): typeof import("node:util") => require("node:util"),
  v8: (): typeof import("node:v8") => require("node:v8"),
  zlib: (): typeof import("node:zlib") => require("node:zlib"),
};
