// `ansgrep`. Grep reads each original on its stdin; what spans several files is done here.
import { fstatSync, type Stats, statSync } from "node:fs";
import { AnsError } from "../../base/errors.js";
import { blame, FileError, systemCode, UsageError } from "../errors.js";
import { isSameFile } from "../files/identity.js";
import { Input, inputName } from "../files/input.js";
import { descriptorNamed } from "../files/names.js";
import { fromBytes, rawName } from "../files/raw-names.js";
import { print, STDOUT, standardOutput } from "../files/standard-streams.js";
import { toThreads } from "../options/library.js";
import { formatSection, VERSION } from "../options/parse.js";
import { isTerminal } from "../terminal/detect.js";
import { reportError } from "../terminal/messages.js";
import { flushMessages, writeError } from "../terminal/standard-error.js";
import { aboutGrep } from "./about.js";
import { type GrepOption, parseGrepArguments, spell } from "./arguments.js";
import { repeatable } from "./patterns.js";
import { askGrep, GrepStatus } from "./process.js";
import { search } from "./search.js";

/** The options that choose files by name, or in any way; and those with which no line is printed. */
const FILTERING = ["--include", "--exclude", "--exclude-dir", "--exclude-from"];
const CHOOSING = ["-r", "-R", "-d", "-D", ...FILTERING];
const SUMMARIZING = ["-c", "-l", "-L", "-q"];

function lastOf(options: GrepOption[], ...names: string[]): GrepOption | undefined {
  return options.findLast(({ name }) => names.includes(name));
}

function statusOf(operand: string): Stats | undefined {
  try {
    return operand === "-" || descriptorNamed(operand) !== undefined ? undefined : statSync(rawName(operand));
  } catch {
    return undefined;
  }
}

/** Grep writes to a pipe of ours, so it cannot see for itself whether there is a terminal. */
function forTerminal(options: GrepOption[]): GrepOption[] {
  if (!isTerminal(STDOUT)) return options;
  const colour = lastOf(options, "--color");
  const isAutomatic = colour && /^(auto|tty|if-tty)$/i.test(colour.value ?? "auto");
  const isColoured = isAutomatic && (process.env.TERM ?? "dumb") !== "dumb";
  return [
    ...options,
    { name: "--line-buffered" },
    ...(isColoured ? [{ name: "--color", value: "always" }] : []),
  ];
}

/** The line between groups of context, which grep puts between files too. */
function separatorFor(options: GrepOption[]): string {
  if (!lastOf(options, "-A", "-B", "-C") || lastOf(options, ...SUMMARIZING)) return "";
  const choice = lastOf(options, "--group-separator", "--no-group-separator") ?? { value: "--" };
  if (choice.value === undefined) return "";
  if (!/^(always|yes|force)$/i.test(lastOf(options, "--color")?.value ?? "")) return `${choice.value}\n`;
  const colour = /(?:^|:)se=([\d;]+)/.exec(process.env.GREP_COLORS ?? "")?.[1] ?? "36";
  return `\x1b[${colour}m\x1b[K${choice.value}\x1b[m\x1b[K\n`;
}

class Session {
  readonly #options: GrepOption[];
  readonly #choosing: GrepOption[];
  readonly #separator: string;
  readonly #flags = { threads: toThreads({}) };
  readonly #output = fstatSync(STDOUT, { bigint: true });
  #hasMatch = false;
  #hasTrouble = false;
  #hasPrinted = false;

  constructor(options: GrepOption[]) {
    this.#options = options;
    this.#choosing = options.filter(({ name }) => CHOOSING.includes(name));
    this.#separator = separatorFor(options);
  }

  async run(operands: string[]): Promise<number> {
    const recursion = lastOf(this.#options, "-r", "-R", "-d");
    const isRecursive = recursion && "recurse".startsWith(recursion.value ?? "");
    for (const operand of operands.length > 0 ? operands : [isRecursive ? undefined : "-"]) {
      const status = statusOf(operand ?? ".");
      const isNamed = operands.length > 1 || status?.isDirectory() === true;
      for (const file of await this.#filesFor(operand, status)) {
        await this.#search(file, isNamed).catch((error: unknown) => this.#fail(file, error));
        await flushMessages();
        if (this.#hasMatch && lastOf(this.#options, "-q")) return GrepStatus.match;
      }
    }
    if (this.#hasTrouble) return GrepStatus.trouble;
    return this.#hasMatch ? GrepStatus.match : GrepStatus.noMatch;
  }

  /** The files that grep would read for an operand, or for none. It names them itself, if asked to count a line of each. */
  async #filesFor(operand: string | undefined, status: Stats | undefined): Promise<string[]> {
    if (operand !== undefined && !status?.isDirectory()) {
      if (status && !status.isFile()) return lastOf(this.#options, "-D")?.value === "skip" ? [] : [operand];
      if (!status || !lastOf(this.#options, ...FILTERING)) return [operand];
    }
    const options = spell([...this.#choosing, ...this.#options.filter(({ name }) => name === "-s")]);
    const place = operand === undefined ? [] : [operand];
    const listing = await askGrep([...options, "-cH", "--null", "-m1", "-e", "", "--", ...place]);
    if (listing.messages) writeError(listing.messages);
    this.#hasTrouble ||= listing.status === GrepStatus.trouble;
    const names = listing.output
      .toString("latin1")
      .split(/\0\d+\n/)
      .slice(0, -1);
    return names
      .map((name) => (name === "-" ? "./-" : fromBytes(Buffer.from(name, "latin1"))))
      .filter((name) => !statusOf(name)?.isDirectory());
  }

  async #search(file: string, isNamed: boolean): Promise<void> {
    const input = await Input.open(file);
    try {
      const isOutput = input.status.isFile() && isSameFile(input.status, this.#output);
      if (isOutput && !lastOf(this.#options, ...SUMMARIZING))
        throw new FileError(input.name, "is also the output");
      let separator = this.#hasPrinted ? this.#separator : "";
      const write = async (bytes: Uint8Array): Promise<void> => {
        if (separator) await print(separator);
        separator = "";
        this.#hasPrinted = true;
        await standardOutput().write(bytes);
      };
      // First, so that the user's -h prevails.
      const args = [
        ...(isNamed ? ["-H"] : []),
        ...spell(this.#options.filter(({ name }) => !CHOOSING.includes(name))),
      ];
      const { status, fault } = await search(input, file === "-" ? undefined : file, {
        args,
        flags: this.#flags,
        write,
      });
      this.#hasMatch ||= status === GrepStatus.match;
      this.#hasTrouble ||= status >= GrepStatus.trouble;
      if (fault instanceof AnsError && (fault.code === "WRONG_BASE" || fault.code === "WRONG_DICTIONARY"))
        throw new Error("needs a base or a dictionary, which ansgrep cannot take; pipe ans -dc into grep");
      if (fault) throw fault;
    } finally {
      input.close();
    }
  }

  #fail(file: string, error: unknown): void {
    this.#hasTrouble = true;
    // -s is for files that are missing or unreadable, not for damaged ones.
    if (!(systemCode(error) && lastOf(this.#options, "-s")))
      reportError(blame(inputName(file), error).message);
  }
}

export async function runGrep(args: string[]): Promise<number> {
  const { options: given, operands } = parseGrepArguments(args);
  if (lastOf(given, "--help", "-V")) {
    const { program, usage, description, examples } = aboutGrep;
    const help = `Usage: ${program} ${usage}\n\n${description}\n${formatSection("Examples:", examples)}\n`;
    await print(lastOf(given, "-V") ? `ans ${VERSION}\n` : help);
    return GrepStatus.match;
  }
  if (!lastOf(given, "-e", "-f")) {
    if (operands.length === 0) throw new UsageError("no pattern; see ansgrep --help");
    given.push({ name: "-e", value: operands.shift() });
  }
  const options: GrepOption[] = [];
  for (const option of forTerminal(given)) options.push(await repeatable(option));

  // A wrong option or pattern is reported once, and not for every file.
  const trial = await askGrep([...spell(options), "-"]);
  if (trial.status < GrepStatus.trouble) return new Session(options).run(operands);
  writeError(trial.messages);
  return GrepStatus.trouble;
}
