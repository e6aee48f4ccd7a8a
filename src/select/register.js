// Part of the build. registry.json gives each method's folder and its chunk kind. This lists their
// decoders and their encoders apart, so that a bundle of `decompress` has no encoder.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";

/** A side of a method is one file, or a folder with an index. */
function moduleOf(name, side) {
  const path = `methods/${name}/${side}`;
  return existsSync(`src/${path}.ts`) ? `../../${path}.js` : `../../${path}/index.js`;
}

/** The format gives these to the end marker, stored chunks, copies and messages; 9 would read as the start of a frame. */
const isTaken = (kind) => kind < 2 || kind === 9 || (kind >= 12 && kind <= 14) || kind > 31;

function checkKinds(methods) {
  for (const [name, kind] of methods) {
    if (isTaken(kind) || methods.some(([other, its]) => other !== name && its === kind))
      throw new Error(
        `src/select/registry.json: kind ${kind} of ${name} is taken; take a free one from 15 to 31`,
      );
  }
}

export function registerMethods() {
  const methods = Object.entries(JSON.parse(readFileSync("src/select/registry.json", "utf8")));
  checkKinds(methods);
  mkdirSync("src/select/generated", { recursive: true });
  for (const [side, type] of [
    ["decoder", "Decoder"],
    ["encoder", "Encoder"],
  ]) {
    const entries = methods.map(([name, kind]) => `{ name: "${name}", kind: ${kind}, ${side}: ${name} }`);
    const lines = [
      `import type { ${type} } from "../../methods/${side}.js";`,
      'import type { Registered } from "../../methods/kinds.js";',
      ...methods.map(([name]) => `import { ${side} as ${name} } from "${moduleOf(name, side)}";`),
      `export const ${side}s: (Registered & { ${side}: ${type} })[] = [${entries.join(", ")}];\n`,
    ];
    writeFileSync(`src/select/generated/${side}s.ts`, lines.join("\n"));
  }
}
