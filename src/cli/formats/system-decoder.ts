// Decoding zstd, xz and bzip2 with the system's programs. They read the data on stdin, so they never see a file's
// name, and are given an array of arguments, so no shell runs.
import type { Writable } from "node:stream";
import type { Sink } from "../../node/context.js";
import { describeError, systemCode } from "../errors.js";
import type { Input } from "../files/input.js";
import { lazy } from "../lazy.js";

const ARGUMENTS = {
  // Without the last, zstd refuses a file that was made with a window of over 128 MiB.
  zstd: ["-dcq", "--long=31"],
  xz: ["-dc", "--format=xz"],
  bzip2: ["-dc"],
};

/** Options in these variables could make a program hide a fault, or stop early. */
const OPTION_VARIABLES = { XZ_OPT: undefined, BZIP: undefined, BZIP2: undefined };

/** Not a fault of the input: the program's own status tells why it stopped. */
const STOPPED_READING = new Error("the decoder has stopped reading");

async function supply(input: Input, stdin: Writable): Promise<void> {
  stdin.on("error", () => {});
  // The program may end while a read is waiting, and only the event loop can give one up.
  input.pipe?.watchFromStart();
  try {
    await input.readTo(
      (bytes) =>
        new Promise((resolve, reject) =>
          stdin.write(bytes, (error) => (error ? reject(STOPPED_READING) : resolve())),
        ),
    );
  } finally {
    stdin.end();
  }
}

/** The first line of what the program said, without its own name and its name for stdin. */
function complaintIn(messages: string): string {
  const [line] = messages.trim().split("\n");
  return line.replace(/^(\w+: )?(\(stdin\)|\/\*stdin\*\\)?[ :]*/, "").replace(/[;. ]+$/, "");
}

/** Gives `sink` the content of `input`. */
export async function decodeWithProgram(
  program: keyof typeof ARGUMENTS,
  input: Input,
  sink: Sink,
): Promise<void> {
  const child = lazy
    .childProcess()
    .spawn(program, ARGUMENTS[program], { env: { ...process.env, ...OPTION_VARIABLES } });
  await new Promise((resolve, reject) => child.on("spawn", resolve).on("error", reject)).catch(
    (error: unknown) => {
      const cause =
        systemCode(error) === "ENOENT"
          ? "is not installed, or not on the PATH"
          : `cannot be run: ${describeError(error)}`;
      throw new Error(`needs the program ${program}, which ${cause}`);
    },
  );
  let messages = "";
  child.stderr.on("data", (text) => {
    messages += text;
  });
  const ended = new Promise<number | string | null>((resolve) =>
    child.on("close", (status, signal) => resolve(status ?? signal)),
  );
  const supplied = supply(input, child.stdin).catch((error: unknown) => error);
  try {
    for await (const bytes of child.stdout) await sink(bytes);
    await ended;
  } finally {
    child.kill();
    // An idle pipe must not keep us waiting once the program has ended.
    input.pipe?.interrupt(STOPPED_READING);
    await supplied;
  }
  const [status, inputFault] = [await ended, await supplied];
  if (inputFault && inputFault !== STOPPED_READING) throw inputFault;
  // bzip2 only warns of these, and succeeds.
  if (messages.includes("trailing garbage") || (status === 0 && inputFault))
    throw new Error(`other bytes follow the ${program} data`);
  if (status !== 0)
    throw new Error(`${program} failed: ${complaintIn(messages) || `it ended with ${status}`}`);
}
