// `--members`: listing an archive.
import type { Member, MemberType } from "../archive/member.js";
import { withArchive } from "../archive/open-archive.js";
import { print } from "../files/standard-streams.js";
import type { Flags } from "../options/flags.js";
import { escapeControls, jsonLine } from "../terminal/escape.js";

/** Lines are printed once there are this many characters of them. */
const BATCH = 1 << 16;

/** As `ls -l` and `tar -tv` show them. */
const TYPE_LETTERS: Record<MemberType, string> = {
  file: "-",
  hardlink: "h",
  symlink: "l",
  "character-device": "c",
  "block-device": "b",
  directory: "d",
  fifo: "p",
  sparse: "S",
  other: "?",
};

/** Such as "rwxr-xr-x". */
function formatMode(mode: number): string {
  const triple = (shift: number, specialBit: number, special: string): string => {
    const bits = mode >> shift;
    const execute = mode & specialBit ? (bits & 1 ? special : special.toUpperCase()) : bits & 1 ? "x" : "-";
    return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + execute;
  };
  return triple(6, 0o4000, "s") + triple(3, 0o2000, "s") + triple(0, 0o1000, "t");
}

function formatTime(mtime: number): string {
  return new Date(mtime * 1000).toISOString().replace(".000", "");
}

function nameLine({ name }: Member): string {
  return `${escapeControls(name)}\n`;
}

function detailedLine({ name, type, mode, size, mtime, linkTarget }: Member): string {
  const link = type === "symlink" ? ` -> ${linkTarget}` : type === "hardlink" ? ` link to ${linkTarget}` : "";
  return `${TYPE_LETTERS[type]}${formatMode(mode)} ${String(size).padStart(12)} ${formatTime(mtime)} ${escapeControls(name + link)}\n`;
}

function memberJson({ name, type, mode, size, mtime, linkTarget, offset, headerBytes }: Member): string {
  return jsonLine({
    name,
    type,
    size,
    mode,
    mtime,
    linkTarget: linkTarget || undefined,
    offset: offset + headerBytes,
  });
}

export function listMembers(operands: string[], flags: Flags): Promise<boolean> {
  const format = flags.json ? memberJson : (flags.verbosity ?? 0) > 0 ? detailedLine : nameLine;
  return withArchive(operands, flags, async ({ input, reader, selection, reportUnmatched }) => {
    input.progress.stop();
    let lines = "";
    const printLines = (): Promise<void> => {
      const text = lines;
      lines = "";
      return print(text);
    };
    try {
      await reader.list((member) => {
        if (selection.has(member)) lines += format(member);
        return lines.length >= BATCH ? printLines() : undefined;
      });
    } finally {
      await printLines();
    }
    reportUnmatched();
  });
}
