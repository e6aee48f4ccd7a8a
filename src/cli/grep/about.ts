/** What the help and the manual page of `ansgrep` say. */
export const aboutGrep = {
  program: "ansgrep",
  usage: "[grep's options] PATTERN [files...]",
  summary: "search compressed and plain files",
  description: [
    "Search the content of ans, gzip, zstd, xz and bzip2 files, and any other file",
    "as it is, with the system's grep. Options and output are grep's; see",
    "grep --help. With no file, or -, read stdin.",
    "",
    "The status is 0 if a line was selected, 1 if none was, and 2 after any error,",
    "such as a damaged file, unless -q found a match.",
  ].join("\n"),
  examples: [
    ["ansgrep -n timeout app.log*", "in plain and compressed logs alike"],
    ["ansgrep -ril 'disk full' logs", "name the files under logs that say so"],
  ],
} as const;
