// The completion scripts in the shells themselves, and the manual pages in man.
import { join } from "node:path";
import { describe, expect } from "vitest";
import { test } from "../cli/sandbox.js";
import { ROOT } from "../scratch.js";

/** Types each line and a tab into an interactive shell, and prints the line as it then stands. */
const TYPIST = `
  zmodload zsh/zpty
  zpty shell $1
  zpty -w shell $2
  zpty -r shell seen '*READY*'
  shift 2
  for line; do
    zpty -wn shell "$line"$'\\t\\C-aprintf "<%s>\\\\n" \\'\\C-e\\' >> typed; echo DO""NE\\n'
    zpty -r shell seen '*DONE*'
  done
  zpty -d shell
  cat typed`;

const READY = 'echo REA""DY';
const ZSH = "bindkey -e; autoload compinit; compinit -uD";
const SHELLS = {
  bash: ["bash --norc", `source <(ans --completion bash); ${READY}`],
  "zsh, sourced": ["zsh -f", `${ZSH}; source <(ans --completion zsh); ${READY}`],
  "zsh, from fpath": ["zsh -f", `ans --completion zsh > _ans; fpath+=$PWD; ${ZSH}; ${READY}`],
};

/** What is typed, and the only way in which its last word can end. */
const CASES = [
  ["ans decom", "ans decompress"],
  ["ans help ben", "ans help bench"],
  ["ans --skip", "ans --skip-compressed"],
  ["ans -9 --shuffle pre", "ans -9 --shuffle precise"],
  ["ans --shuffle=pre", "ans --shuffle=precise"],
  ["ans compress --type float6", "ans compress --type float64"],
  ["ans --completion fi", "ans --completion fish"],
  ["ans stats --swe", "ans stats --sweep"],
  ["ans decompress --shuf", "ans decompress --shuf"],
  ["ans --output-dir fo", "ans --output-dir folder/"],
  ["ans -o for", "ans -o form.txt"],
  ["ans --stride for", "ans --stride for"],
  ["ans -d two", "ans -d two\\ words.ans"],
  ["ans list for", "ans list form.txt"],
  ["ans --long for", "ans --long form.txt"],
  ["ans -D for", "ans -D form.txt"],
  ["anscat --reco", "anscat --recover"],
];

function plant(box) {
  for (const name of ["folder/a", "form.txt", "two words.ans"]) box.write(name);
}

const longOptions = (text) => [...new Set(text.match(/(?<=^\s*(?:-\w, )?)--[a-z-]+/gm))].sort();
const optionsInHelp = (box, command) => longOptions(box.ok(`${command} --help`).replace(/^ {3}.*/gm, ""));

describe("completion", () => {
  test.for(Object.entries(SHELLS))("in %s", ([, [shell, setUp]], { box }) => {
    plant(box);
    box.write("typist.zsh", TYPIST);
    const lines = CASES.map(([typed]) => `'${typed}'`).join(" ");
    const typed = box.ok(`HOME=$PWD zsh -f typist.zsh '${shell}' '${setUp}' ${lines}`);
    // Zsh takes back a slash that it added, once the cursor moves.
    const bare = (line) => line.replace(/[ /]+$/, "");
    expect(typed.match(/(?<=<).*(?=>)/g).map(bare)).toEqual(CASES.map(([, line]) => bare(line)));
  });

  const inFish = (box, line) =>
    box
      .ok(`HOME=$PWD/.home fish -c 'ans --completion fish | source; complete -C $argv[1]' -- '${line}'`)
      .match(/^[^\t\n]+/gm) ?? [];

  test("in fish", ({ box }) => {
    plant(box);
    for (const [typed, line] of CASES) {
      const word = line
        .split(/(?<!\\) /)
        .at(-1)
        .replace("\\", "");
      expect(inFish(box, typed), typed).toEqual(typed === line ? [] : [word]);
    }
  });

  test.for(["ans", "ans bench", "anscat"])("of %s offers every option in its help", (command, { box }) => {
    const expected = optionsInHelp(box, command);
    expect(expected).toContain("--quiet");
    expect(inFish(box, `${command} --`).sort()).toEqual(expected);
    const words = `COMP_WORDS=(${command} --); COMP_CWORD=${command.split(" ").length}`;
    const script = `source <(ans --completion bash); ${words}; _ans $COMP_WORDS -- x; printf "%s\\n" "\${COMPREPLY[@]}"`;
    expect(longOptions(box.ok(`bash --norc -c '${script}'`))).toEqual(expected);
  });
});

describe("man", () => {
  const page = (box, name) => box.ok(`MANWIDTH=200 man --warnings=w -l "${join(ROOT, "dist/man", name)}.1"`);

  test.for(["ans", "ans stats", "ans bench", "anscat"])("has every option of %s", (command, { box }) => {
    const options = longOptions(page(box, command.split(" ")[0]));
    expect(options).toEqual(expect.arrayContaining(optionsInHelp(box, command)));
  });

  test("gives the environment, and examples that can be copied", ({ box }) => {
    expect(page(box, "ans")).toMatch(/ENVIRONMENT\s+ANS_LEVEL/);
    expect(page(box, "ansgrep")).toContain("ansgrep -ril 'disk full' logs");
  });
});
