// The Python package as users get it. It is built from a copy of the tracked files, outside the checkout.
import { execFile } from "node:child_process";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { beforeAll, describe, expect, it } from "vitest";
import { ANS, ROOT, scratchDirectory } from "../scratch.js";

/** `.ci/install-python` makes one that has all that these tests need. */
const PYTHON = process.env.ANS_PYTHON ?? "python3";
const PYTEST_MILLISECONDS = 900_000;
const BUILD_MILLISECONDS = 600_000;

const scratch = scratchDirectory();
const repository = join(scratch, "repository");
const dist = join(scratch, "dist");

async function run(command: string, args: string[], cwd = scratch, env = {}): Promise<string> {
  const options = { cwd, env: { ...process.env, PYTHONDONTWRITEBYTECODE: "1", ...env }, maxBuffer: Infinity };
  try {
    return (await promisify(execFile)(command, args, options)).stdout;
  } catch (error) {
    // pytest reports its failures on stdout, which the message leaves out.
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

function built(suffix: string): string {
  return join(dist, readdirSync(dist).find((name) => name.endsWith(suffix)) ?? `no ${suffix} was built`);
}

/** Installs into a folder of its own, and returns that. */
async function install(name: string, requirement: string): Promise<string> {
  const site = join(scratch, `site-${name}`);
  const offline = ["--no-index", "--no-build-isolation", "--no-cache-dir"];
  await run(PYTHON, ["-m", "pip", "install", ...offline, "--target", site, requirement]);
  return site;
}

beforeAll(async () => {
  const tracked = await run("git", ["ls-files", "-z", "c", "python"], ROOT);
  for (const file of tracked.split("\0").filter(Boolean)) cpSync(join(ROOT, file), join(repository, file));
  const git = (...args: string[]) => run("git", args, repository);
  await git("init", "-q");
  await git("add", ".");
  await git("-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Copy");
  await run(
    PYTHON,
    ["-m", "build", "--no-isolation", "--sdist", "--wheel", "-o", dist, "python"],
    repository,
  );
  // Only the commit is left, so no installation can borrow sources from the folder that built it.
  for (const folder of ["c", "python"]) rmSync(join(repository, folder), { recursive: true });
});

const CHECK = `
import importlib.metadata, importlib.resources, pathlib, sys
import ans_codec
original = pathlib.Path(sys.argv[1]).read_bytes()
packed = ans_codec.compress(original)
assert ans_codec.decompress(packed) == original
assert importlib.resources.files(ans_codec).joinpath("py.typed").is_file()
installed = importlib.metadata.distribution("ans-codec")
assert all("extra ==" in requirement for requirement in installed.requires)
print(installed.version, sorted(point.group for point in installed.entry_points), packed.hex())`;

describe("the Python package", () => {
  it.concurrent.for([
    ["wheel", () => built(".whl")],
    ["sdist", () => built(".tar.gz")],
    ["git", () => `git+${pathToFileURL(repository)}#subdirectory=python`],
  ] as const)(
    "installs from %s, and needs no other package",
    { timeout: BUILD_MILLISECONDS },
    async ([name, requirement]) => {
      const site = await install(name, requirement());
      const input = join(ROOT, "LICENSE");
      await run(process.execPath, [ANS, input, "-o", `${name}.ans`]);
      const packed = readFileSync(join(scratch, `${name}.ans`), "hex");
      const version = /ANS_VERSION "(.*)"/.exec(readFileSync(join(ROOT, "c/include/ans.h"), "utf8"))?.[1];
      // -S hides the environment's own packages.
      const printed = await run(PYTHON, ["-S", "-c", CHECK, input], scratch, {
        PYTHONPATH: site,
        ANS_COMMAND: ANS,
      });
      expect(printed).toBe(`${version} ['numcodecs.codecs', 'zarr.codecs'] ${packed}\n`);
    },
  );

  it("passes its own tests", { timeout: PYTEST_MILLISECONDS }, async () => {
    const site = await install("tested", built(".whl"));
    const args = [
      "-m",
      "pytest",
      "-q",
      "-p",
      "no:cacheprovider",
      "--basetemp",
      "pytest",
      join(ROOT, "python"),
    ];
    const report = await run(PYTHON, args, scratch, { PYTHONPATH: site, ANS_COMMAND: ANS });
    expect(report).toMatch(/^\d+ passed(, \d+ warnings?)? in /m);
  });
});
