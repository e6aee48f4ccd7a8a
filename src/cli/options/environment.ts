// Defaults from the environment, for callers such as `tar -I ans` that pass no flags.
import { wholeNumber } from "../../api/options.js";
import { threadRules } from "../../node/context.js";
import { reportWarning } from "../terminal/messages.js";

export const variables = {
  ANS_LEVEL: { rule: wholeNumber(1, 9), description: "the level, 1 to 9, if no flag gives one" },
  ANS_THREADS: { rule: threadRules.threads, description: "the number of threads, if -T is not given" },
};

/** A bad value is no reason to fail: whoever set it may be far from whoever runs the command. */
export function fromEnvironment(name: keyof typeof variables): number | undefined {
  const text = process.env[name];
  if (!text) return undefined;
  const { rule } = variables[name];
  if (/^\d+$/.test(text) && rule.accepts(Number(text))) return Number(text);
  reportWarning(`${name}=${text} is ignored, because it is not ${rule.expected}`);
  // So that it is reported once.
  delete process.env[name];
  return undefined;
}
