// Part of the build. registry.json gives each method's folder and its chunk kind. This lists their
// decoders and their encoders apart, so that a bundle of `decompress` has no encoder.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

export function registerMethods() {
  const methods = Object.entries(JSON.parse(readFileSync("src/methods/registry.json", "utf8")));
  mkdirSync("src/methods/generated", { recursive: true });
  for (const [side, type] of [
    ["decoder", "Decoder"],
    ["encoder", "Encoder"],
  ]) {
    const entries = methods.map(([name, kind]) => `{ name: "${name}", kind: ${kind}, ${side}: ${name} }`);
    const lines = [
      'import type * as method from "../method.js";',
      ...methods.map(([name]) => `import { ${side} as ${name} } from "../${name}/${side}.js";`),
      `export const ${side}s: (method.Registered & { ${side}: method.${type} })[] = [${entries.join(", ")}];\n`,
    ];
    writeFileSync(`src/methods/generated/${side}s.ts`, lines.join("\n"));
  }
}
