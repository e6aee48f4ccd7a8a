import { buildSync } from "esbuild";
import { expect, it } from "vitest";

function bundle(names: string) {
  const contents = `export ${names} from "./src/index.ts";`;
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, resolveDir: process.cwd() },
    bundle: true,
    minify: true,
    format: "esm",
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([file]) => file);
  return { bytes: outputFiles[0].contents.length, files };
}

it("a bundle of decompress alone has no encoder, and is at most half of the whole", () => {
  const alone = bundle("{ decompress }");
  expect(alone.files).toContain("src/entropy/codecs/generated/decoder.ts");
  expect(alone.files.filter((file) => file.includes("generated/encoder"))).toEqual([]);
  expect(alone.bytes).toBeLessThanOrEqual(bundle("*").bytes / 2);
});
