import { Command, CommanderError, type Option } from "commander";
import { LONG_WINDOW } from "../../api/options.js";
import { type CommandDefinition, invocation } from "../commands/definition.js";
import { UsageError } from "../errors.js";
import { STDOUT } from "../files/standard-streams.js";
import { paint } from "../terminal/colour.js";
import { commonOptions, type Flags, HEADINGS } from "./flags.js";

/** Defined by the bundler. */
declare const ANS_VERSION: string;
export const VERSION = ANS_VERSION;

const HELP_WIDTH = 80;

/** Work to do, or the text that `--help` or `--version` asked for. */
export type Parsed = { files: string[]; flags: Flags } | { text: string };

export function formatSection(title: string, rows: CommandDefinition["examples"]): string {
  const width = Math.max(...rows.map(([term]) => term.length));
  const lines = rows.map(([term, meaning]) => `  ${term.padEnd(width)}  ${meaning}`);
  return ["", paint(STDOUT, "bold", title), ...lines].join("\n");
}

function formatEnding({ environment, examples }: CommandDefinition): string {
  const ending = formatSection("Examples:", examples);
  return environment ? `${formatSection("Environment:", environment)}\n${ending}` : ending;
}

function createParser(definition: CommandDefinition, writeOut?: (text: string) => void): Command {
  const parser = new Command(invocation(definition))
    .description(definition.description)
    .argument("[files...]")
    .exitOverride()
    .configureOutput({
      writeOut,
      outputError: () => {},
      getOutHelpWidth: () => HELP_WIDTH,
      // `paint` has decided already.
      getOutHasColors: () => true,
    })
    .configureHelp({
      styleTitle: (title) => paint(STDOUT, "bold", title),
      // Without commander's additions in brackets: the descriptions give choices and defaults in fewer words.
      optionDescription: (option) => option.description,
    })
    .addHelpText("after", () => formatEnding(definition));
  // The help shows groups in the order in which they are added. A command's own groups follow the everyday one.
  const rankOf = ({ helpGroupHeading = HEADINGS.other }: Option): number => {
    const rank = Object.values<string>(HEADINGS).indexOf(helpGroupHeading);
    return rank < 0 ? 0.5 : rank;
  };
  parser.optionsGroup(HEADINGS.other);
  for (const option of [...definition.options, ...commonOptions].sort((a, b) => rankOf(a) - rankOf(b)))
    parser.addOption(option);
  return parser
    .version(`ans ${VERSION}`, "-V, --version", "print the version")
    .helpOption("-h, --help", "print this help");
}

/** The options that the command's help shows. */
export function visibleOptions(definition: CommandDefinition): Option[] {
  const parser = createParser(definition);
  return parser.createHelp().visibleOptions(parser);
}

/** As combined flags, zstd's `-12` would quietly mean `-1 -2`. */
function checkLevels(args: string[]): void {
  for (const [index, arg] of args.entries()) {
    if (arg === "--") return;
    const level = /^-[acdfklqrtvxz]*(0|\d{2,})[a-zT]*$/.exec(arg)?.[1];
    const isFileName = /^(-\w*[oD]|--output(-dir)?|--patch-from|--dictionary)$/.test(args[index - 1] ?? "");
    if (level && !isFileName) throw new UsageError(`there is no level -${level}; levels go from -1 to -9`);
  }
}

/** Left bare, `--long` would take the next file's name for its size. */
function attachValues(args: string[], parser: Command): string[] {
  const takesValue = (arg = ""): boolean =>
    parser.options.some(
      ({ required, short, long }) =>
        required && (arg === long || (/^-[a-z]*[a-zA-Z]$/.test(arg) && `-${arg.at(-1)}` === short)),
    );
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  const isBare = (arg: string, index: number): boolean =>
    arg === "--long" && index < end && !takesValue(args[index - 1]);
  const isKnown = parser.options.some(({ long }) => long === "--long");
  return args.map((arg, index) => (isKnown && isBare(arg, index) ? `--long=${LONG_WINDOW}` : arg));
}

function toUsageError(error: CommanderError, parser: Command): UsageError {
  const [problem, suggestion] = error.message.replace(/^error: /, "").split(/\n\(Did you mean (.*)\)$/);
  const advice = suggestion ? `did you mean ${suggestion}` : `see ${parser.name()} --help`;
  const cause = problem
    .replace(" is invalid. ", " is invalid: ")
    .replace("Allowed choices are", "expected one of");
  return new UsageError(`${cause.replace(/\.$/, "")}; ${advice}`);
}

export function parseArguments(definition: CommandDefinition, args: string[]): Parsed {
  let text = "";
  const parser = createParser(definition, (more) => {
    text += more;
  });
  checkLevels(args);
  try {
    parser.parse(attachValues(args, parser), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return { text };
    throw toUsageError(error, parser);
  }
  return { files: parser.args, flags: parser.opts<Flags>() };
}
