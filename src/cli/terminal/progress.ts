import type { SingleBar } from "cli-progress";
import { STDERR } from "../files/standard-streams.js";
import { lazy } from "../lazy.js";
import { isTerminal } from "./detect.js";
import { escapeControls } from "./escape.js";
import { shows } from "./messages.js";
import { formatSize } from "./units.js";

/** Work that ends sooner shows nothing, and never loads the bar's code. */
const DELAY_MILLISECONDS = 500;
const BAR_WIDTH = 20;
const NAME_WIDTH = 24;
const LEAST_NAME_WIDTH = 12;
const ELLIPSIS = "...";

let stream: NodeJS.WriteStream | undefined;

/** Node opens a terminal afresh for its stream, so nobody else is affected. */
function terminal(): NodeJS.WriteStream {
  stream ??= process.stderr.on("error", () => {});
  return stream;
}

/** The end of `name`, in at most `columns` cells of the terminal. A character may take two, or none. */
function shorten(name: string, columns: number): string {
  const widthOf = lazy.stringWidth();
  const text = escapeControls(name);
  if (widthOf(text) <= columns) return text;
  const characters = [...text].slice(-columns);
  while (characters.length > 0 && widthOf(ELLIPSIS + characters.join("")) > columns) characters.shift();
  return characters.length > 0 ? ELLIPSIS + characters.join("") : "";
}

/** A line on the terminal that shows how many of `total` bytes are done. Stop it before printing. */
export class Progress {
  readonly #name: string;
  readonly #total: number | undefined;
  readonly #started = Date.now();
  #mayStart = true;
  #bar: SingleBar | undefined;

  constructor(name: string, total: number | undefined) {
    this.#name = name;
    this.#total = total;
  }

  update(done: number): void {
    if (this.#mayStart && Date.now() - this.#started >= DELAY_MILLISECONDS) {
      this.#mayStart = false;
      if (shows("progress") && process.env.TERM !== "dumb" && isTerminal(STDERR)) this.#start(done);
    }
    this.#bar?.update(done);
  }

  /** Erases the line until the next update, to make way for a message. */
  erase(): void {
    if (!this.#bar) return;
    this.stop();
    this.#mayStart = true;
  }

  /** Erases the line, for good. */
  stop(): void {
    this.#mayStart = false;
    this.#bar?.stop();
    this.#bar = undefined;
  }

  #start(done: number): void {
    const { SingleBar } = lazy.progress();
    // The cursor stays visible and wrapping stays on, so a signal leaves nothing to restore.
    this.#bar = new SingleBar({
      stream: terminal(),
      format: (_options, { value }) => this.#format(value),
      clearOnComplete: true,
      linewrap: true,
      gracefulExit: false,
    });
    this.#bar.start(this.#total ?? 0, done);
  }

  /** A line that wrapped could not be erased, so on a narrow terminal the bar gives way, and then the name. */
  #format(done: number): string {
    const columns = (terminal().columns || 80) - 1;
    const seconds = Math.max(Date.now() - this.#started, 1) / 1000;
    let figures = `  ${formatSize(done)}  ${formatSize(Math.round(done / seconds))}/s`;
    if (this.#total) {
      const share = Math.min(done / this.#total, 1);
      const bar = `  [${"=".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}]`;
      figures = ` ${String(Math.floor(share * 100)).padStart(3)}%${figures}`;
      if (LEAST_NAME_WIDTH + bar.length + figures.length <= columns) figures = bar + figures;
    }
    const name = shorten(this.#name, Math.min(NAME_WIDTH, columns - figures.length));
    return name ? name + figures : figures.trimStart().slice(0, columns);
  }
}
