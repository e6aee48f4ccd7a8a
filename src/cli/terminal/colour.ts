import type { ForegroundColorName, ModifierName } from "chalk";
import { lazy } from "../lazy.js";
import { isTerminal } from "./detect.js";

function wantsColour(descriptor: number): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  if (FORCE_COLOR) return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return TERM !== "dumb" && isTerminal(descriptor);
}

/** Styles text that is bound for `descriptor`, if colour is welcome there. */
export function paint(descriptor: number, style: ForegroundColorName | ModifierName, text: string): string {
  if (!wantsColour(descriptor)) return text;
  const { Chalk } = lazy.chalk();
  return new Chalk({ level: 1 })[style](text);
}
