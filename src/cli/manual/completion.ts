// Completion scripts, made from the tables of options. The name of an option's value, FILE or DIR, says if it is a path.
import type { Option } from "commander";
import { anscat } from "../commands/anscat.js";
import type { CommandDefinition } from "../commands/definition.js";
import { gzipStyle } from "../commands/gzip-style.js";
import { commands } from "../commands/index.js";
import { type Shell, SuggestingOption } from "../options/flags.js";
import { visibleOptions } from "../options/parse.js";

/** What can follow an option: nothing in particular if there are no words. */
type Values = "files" | "directories" | readonly string[];

function valueName({ flags }: Option): string {
  return /[<[]=?(.*)[>\]]/.exec(flags)?.[1] ?? "";
}

function valuesOf(option: Option): Values {
  if (valueName(option) === "FILE") return "files";
  if (valueName(option) === "DIR") return "directories";
  return option instanceof SuggestingOption ? option.suggestions : (option.argChoices ?? []);
}

function namesOf({ short, long }: Option): string[] {
  return [short, long].filter((name) => name !== undefined);
}

/** For all three shells. Fish reads a backslash even between single quotes, so that is put outside them too. */
function quote(text: string): string {
  return `'${text.replace(/['\\]/g, "'\\$&'")}'`;
}

const commandNames = commands.map(({ name }) => name).join(" ");

/** The arms of a `case` on the program's name and its first argument. */
function forEachCommand(action: (command: CommandDefinition) => string): string {
  const arms = [
    `"anscat "*) ${action(anscat)}`,
    ...commands.map((command) => `*" ${command.name}") ${action(command)}`),
    `*) ${action(gzipStyle)}`,
  ];
  return arms.map((arm) => `    ${arm} ;;`).join("\n");
}

function bash(): string {
  const withValues = [gzipStyle, anscat, ...commands]
    .flatMap(visibleOptions)
    .filter(({ required }) => required);
  const arms = withValues.map((option) => {
    const values = valuesOf(option);
    const kind =
      values === "files" ? "-f" : values === "directories" ? "-d" : `-W ${quote(values.join(" "))}`;
    return `    ${namesOf(option).join("|")}) what=(${kind}) ;;`;
  });
  return `# For ~/.bashrc: source <(ans --completion bash)
_ans() {
  local word=$2 before=$3 first= options what reply
  # Bash breaks --option=value into three words.
  [[ $before == = ]] && before=\${COMP_WORDS[COMP_CWORD - 2]}
  ((COMP_CWORD > 1)) && first=\${COMP_WORDS[1]}
  case "\${1##*/} $first" in
${forEachCommand((command) => `options=${quote(visibleOptions(command).flatMap(namesOf).join(" "))}`)}
  esac
  [[ " \${COMP_WORDS[*]:0:COMP_CWORD} " == *" -- "* ]] && options= before=
  case $before in
${[...new Set(arms)].join("\n")}
    *)
      what=(-f)
      if [[ $options && $word == -* ]]; then what=(-W "$options")
      elif [[ $first == help ]]; then what=(-W '${commandNames}')
      elif [[ $COMP_CWORD == 1 && $1 != *anscat ]]; then what+=(-W '${commandNames} help')
      fi ;;
  esac
  COMPREPLY=()
  while IFS= read -r reply; do COMPREPLY+=("$reply"); done < <(compgen "\${what[@]}" -- "$word")
}
complete -o filenames -F _ans ans anscat
`;
}

function zshSpecifications(option: Option): string[] {
  const values = valuesOf(option);
  const words = values.length > 0 && typeof values !== "string" ? `(${values.join(" ")})` : " ";
  const action = values === "files" ? "_files" : values === "directories" ? "_files -/" : words;
  const value = `${option.optional ? "::" : ":"}${valueName(option).replaceAll(":", "\\:")}:${action}`;
  const description = `[${option.description.replace(/[[\]\\:]/g, "\\$&")}]`;
  return namesOf(option).map((name) => {
    if (!valueName(option)) return quote(`*${name}${description}`);
    const joint = (name === option.long ? "=" : option.optional ? "" : "+") + (option.optional ? "-" : "");
    return quote(`*${name}${joint}${description}${value}`);
  });
}

function zsh(): string {
  const action = (command: CommandDefinition): string => {
    const specifications = visibleOptions(command).flatMap(zshSpecifications);
    const shift = command.name ? "shift words; ((CURRENT--)); " : "";
    return `${shift}options=(\n${specifications.map((line) => `      ${line}\n`).join("")}    )`;
  };
  return `#compdef ans anscat
# Save as _ans in a folder of $fpath. Or for ~/.zshrc, after compinit: source <(ans --completion zsh)
_ans() {
  local first= result=1
  local -a options subcommands=(
${commands.map(({ name, summary }) => `    ${quote(`${name}:${summary}`)}`).join("\n")}
  )
  ((CURRENT > 2)) && first=$words[2]
  if [[ $service == ans && $first == help ]]; then
    _describe command subcommands
    return
  fi
  if [[ $service == ans && $CURRENT == 2 && $PREFIX != -* ]]; then
    subcommands+=('help:describe a command')
    _describe command subcommands && result=0
  fi
  case "$service $first" in
${forEachCommand(action)}
  esac
  _arguments -s -S : $options '*:file:_files' && result=0
  return result
}
if [[ $funcstack[1] == _ans ]]; then _ans "$@"; else compdef _ans ans anscat; fi
`;
}

function fishLine(start: string, option: Option): string {
  const values = valuesOf(option);
  const words = [start];
  if (option.short) words.push(`-s ${option.short.slice(1)}`);
  if (option.long) words.push(`-l ${option.long.slice(2)}`);
  if (option.required && values === "files") words.push("-rF");
  else if (option.required && values === "directories") words.push("-xa '(__fish_complete_directories)'");
  else if (option.required && typeof values !== "string") words.push(`-xa ${quote(values.join(" "))}`);
  return `${words.join(" ")} -d ${quote(option.description)}`;
}

function fish(): string {
  const lines = [gzipStyle, ...commands, anscat].flatMap((command) => {
    const start = command.program
      ? `complete -c ${command.program}`
      : `complete -c ans -n '__ans_runs "${command.name}"'`;
    return visibleOptions(command).map((option) => fishLine(start, option));
  });
  return `# For ~/.config/fish/config.fish: ans --completion fish | source
function __ans_runs
    set -l words (commandline -opc)
    contains -- "$words[2]" ${commandNames} help; or set words[2] ""
    test "$words[2]" = "$argv[1]"
end
function __ans_at_start
    test (count (commandline -opc)) = 1
end
complete -c ansgrep --wraps grep
complete -c ans -n __ans_at_start -a help -d 'describe a command'
complete -c ans -n '__ans_runs help' -f
${commands.map(({ name, summary }) => `complete -c ans -n '__ans_at_start; or __ans_runs help' -a ${name} -d ${quote(summary)}`).join("\n")}
${lines.join("\n")}
`;
}

export function completionScript(shell: Shell): string {
  return { bash, zsh, fish }[shell]();
}
