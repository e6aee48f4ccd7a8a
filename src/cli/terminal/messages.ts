import { STDERR } from "../files/standard-streams.js";
import { PROGRAM } from "../program-name.js";
import { paint } from "./colour.js";
import { escapeControls } from "./escape.js";
import { writeError } from "./standard-error.js";

/** The least verbosity at which each kind of message appears. */
const THRESHOLDS = { error: -1, warning: 0, progress: 0, detail: 1 };

let verbosity = 0;

export function setVerbosity(level: number): void {
  verbosity = level;
}

export function shows(kind: keyof typeof THRESHOLDS): boolean {
  return verbosity >= THRESHOLDS[kind];
}

function writeLine(prefix: string, message: string): void {
  writeError(`${prefix}${escapeControls(message)}\n`);
}

export function reportError(message: string): void {
  if (shows("error")) writeLine(`${paint(STDERR, "red", `${PROGRAM}:`)} `, message);
}

/** For something left undone that does not make the run a failure. */
export function reportWarning(message: string): void {
  if (shows("warning")) writeLine(`${paint(STDERR, "yellow", `${PROGRAM}: warning:`)} `, message);
}

/** Shown with `-v`. */
export function reportDetail(message: string): void {
  if (shows("detail")) writeLine("", message);
}
