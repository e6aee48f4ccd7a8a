// Telling grep's options from its operands. What the options mean is left to grep.
import { UsageError } from "../errors.js";

export interface GrepOption {
  /** The letter if it has one, as in "-e", and otherwise the long name in full. */
  name: string;
  value?: string;
}

const LETTERS_WITH_VALUE = "ABCDXdefm";

/** GNU grep's long options that take the next word as a value, and their letters. */
const WITH_VALUE: Record<string, string | undefined> = {
  "--after-context": "-A",
  "--before-context": "-B",
  "--binary-files": undefined,
  "--context": "-C",
  "--devices": "-D",
  "--directories": "-d",
  "--exclude": undefined,
  "--exclude-dir": undefined,
  "--exclude-from": undefined,
  "--file": "-f",
  "--group-separator": undefined,
  "--include": undefined,
  "--label": undefined,
  "--max-count": "-m",
  "--regexp": "-e",
};

/** Of the rest, those that bear on more than one file, and those whose names begin as any of these do. */
const WITHOUT_VALUE: Record<string, string | undefined> = {
  "--binary": "-U",
  "--color": undefined,
  "--colour": "--color",
  "--count": "-c",
  "--dereference-recursive": "-R",
  "--files-with-matches": "-l",
  "--files-without-match": "-L",
  "--fixed-strings": "-F",
  "--help": undefined,
  "--ignore-case": "-i",
  "--initial-tab": "-T",
  "--invert-match": "-v",
  "--no-filename": "-h",
  "--no-group-separator": undefined,
  "--no-ignore-case": undefined,
  "--no-messages": "-s",
  "--quiet": "-q",
  "--recursive": "-r",
  "--silent": "-q",
  "--version": "-V",
};

const LONG_OPTIONS = { ...WITH_VALUE, ...WITHOUT_VALUE };

/** Any beginning of a name will do, if it can mean only one thing. Otherwise grep will have its say. */
function inFull(typed: string): string {
  if (Object.hasOwn(LONG_OPTIONS, typed)) return typed;
  const names = Object.keys(LONG_OPTIONS).filter((name) => name.startsWith(typed));
  return new Set(names.map((name) => LONG_OPTIONS[name] ?? name)).size === 1 ? names[0] : typed;
}

export function parseGrepArguments(args: readonly string[]): { options: GrepOption[]; operands: string[] } {
  const words = [...args].reverse();
  const options: GrepOption[] = [];
  const operands: string[] = [];
  const valueFor = (name: string): string => {
    const value = words.pop();
    if (value === undefined) throw new UsageError(`option '${name}' needs a value; see ansgrep --help`);
    return value;
  };
  for (let word = words.pop(); word !== undefined && word !== "--"; word = words.pop()) {
    if (word.startsWith("--")) {
      const [typed, attached] = word.split(/=(.*)/s) as [string, string?];
      const name = inFull(typed);
      const value = attached ?? (Object.hasOwn(WITH_VALUE, name) ? valueFor(name) : undefined);
      const isMisused =
        value !== undefined && Object.hasOwn(WITHOUT_VALUE, name) && !name.startsWith("--col");
      options.push({ name: isMisused ? name : (LONG_OPTIONS[name] ?? name), value });
    } else if (word.startsWith("-") && word !== "-") {
      for (const { 0: letter, index } of word.slice(1).matchAll(/\d+|./gs)) {
        const name = `-${letter}`;
        if (LETTERS_WITH_VALUE.includes(letter)) {
          options.push({ name, value: word.slice(index + 2) || valueFor(name) });
          break;
        }
        options.push(
          /\d/.test(letter) ? { name: "-C", value: letter } : { name: letter === "-" ? word : name },
        );
      }
    } else {
      operands.push(word);
    }
  }
  return { options, operands: [...operands, ...words.reverse()] };
}

/** The arguments that give grep these options. */
export function spell(options: readonly GrepOption[]): string[] {
  return options.flatMap(({ name, value }) => {
    if (value === undefined) return [name];
    return name.startsWith("--") ? [`${name}=${value}`] : [name, value];
  });
}
