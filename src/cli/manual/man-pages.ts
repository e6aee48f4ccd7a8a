// The manual pages, made from the tables of options. The build runs this file; the command does not hold it.
import { mkdirSync, writeFileSync } from "node:fs";
import type { Option } from "commander";
import { anscat } from "../commands/anscat.js";
import { type CommandDefinition, invocation } from "../commands/definition.js";
import { gzipStyle } from "../commands/gzip-style.js";
import { commands } from "../commands/index.js";
import { aboutGrep } from "../grep/about.js";
import { VERSION, visibleOptions } from "../options/parse.js";

type Rows = CommandDefinition["examples"];

const PROGRAMS = ["ans", "anscat", "ansgrep"];
const USAGE = "[options] [files...]";

const STATUSES: Rows = [
  ["0", "success, perhaps with warnings"],
  ["1", "at least one file failed; the others were still done"],
  ["2", "wrong usage; no file was touched"],
  ["141", "the reader of the output went away, and the program died of SIGPIPE"],
];

const ESCAPES: Record<string, string> = { "\\": "\\e", "-": "\\-", "'": "\\(aq", "^": "\\(ha", "~": "\\(ti" };

/** Text that roff prints as it is, so that it can be copied to a shell. */
function text(plain: string): string {
  return plain
    .replace(/[\\'^~-]/g, (character) => ESCAPES[character])
    .replace(/^\./gm, "\\&.")
    .replaceAll("\n\n", "\n.PP\n");
}

function list(rows: Rows): string[] {
  return rows.map(([term, meaning]) => `.TP\n\\fB${text(term)}\\fR\n${text(meaning)}`);
}

function optionList(options: Option[]): string[] {
  return list(options.map(({ flags, description }) => [flags.replace(/[<>]/g, ""), description]));
}

function optionSection(command: CommandDefinition): string[] {
  const options = visibleOptions(command);
  const groupOf = (option: Option): string => option.helpGroupHeading?.replace(":", "") ?? "General";
  return [...new Set(options.map(groupOf))].flatMap((group) => [
    `.SS ${text(group)}`,
    ...optionList(options.filter((option) => groupOf(option) === group)),
  ]);
}

/** Each command, with the options that it alone has. */
function commandSection(): string[] {
  const known = new Set(visibleOptions(gzipStyle).map(({ flags }) => flags));
  return commands.flatMap((command) => [
    `.SS ${invocation(command)}`,
    text(command.description),
    ...optionList(visibleOptions(command).filter(({ flags }) => !known.has(flags))),
  ]);
}

function writePage(
  program: string,
  summary: string,
  usages: string[],
  sections: Record<string, string[]>,
): void {
  const others = PROGRAMS.filter((other) => other !== program).map((other) => `\\fB${other}\\fR(1)`);
  const all = {
    NAME: [`${program} \\- ${text(summary)}`],
    SYNOPSIS: [usages.map((usage) => `\\fB${program}\\fR ${text(usage)}`).join("\n.br\n")],
    ...sections,
    "SEE ALSO": [others.join(", "), ".PP", "The full manual is docs/cli.md in the package ans\\-codec."],
  };
  const lines = Object.entries(all).flatMap(([title, body]) => [`.SH ${title}`, ...body]);
  const head = [`.TH ${program.toUpperCase()} 1 "" "ans ${VERSION}" "User Commands"`, ".nh", ".ad l"];
  writeFileSync(`dist/man/${program}.1`, `${[...head, ...lines].join("\n")}\n`);
}

mkdirSync("dist/man", { recursive: true });
writePage(
  "ans",
  "compress files with Asymmetric Numeral Systems",
  [USAGE, "-a [options] FOLDER...", "-x [options] ARCHIVE [MEMBER...]", `COMMAND ${USAGE}`],
  {
    // The rest of it lists the commands.
    DESCRIPTION: [text(gzipStyle.description.split("\n\n")[0])],
    OPTIONS: optionSection(gzipStyle),
    COMMANDS: commandSection(),
    ENVIRONMENT: list(gzipStyle.environment ?? []),
    "EXIT STATUS": list(STATUSES),
    EXAMPLES: list([gzipStyle, ...commands].flatMap(({ examples }) => examples)),
  },
);
writePage("anscat", anscat.summary, [USAGE], {
  DESCRIPTION: [text(anscat.description)],
  OPTIONS: optionSection(anscat),
  "EXIT STATUS": list(STATUSES),
  EXAMPLES: list(anscat.examples),
});
writePage("ansgrep", aboutGrep.summary, [aboutGrep.usage], {
  DESCRIPTION: [text(aboutGrep.description)],
  EXAMPLES: list(aboutGrep.examples),
});
