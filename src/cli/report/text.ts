import { STDOUT } from "../files/standard-streams.js";
import { paint } from "../terminal/colour.js";
import { escapeControls } from "../terminal/escape.js";

export function lines(...texts: string[]): string {
  return texts.map((text) => `${text}\n`).join("");
}

export function heading(text: string): string {
  return paint(STDOUT, "bold", escapeControls(text));
}

/** Puts a blank line between the sections that have something to say. */
export function sections(...texts: string[]): string {
  return texts.filter((text) => text !== "").join("\n");
}
