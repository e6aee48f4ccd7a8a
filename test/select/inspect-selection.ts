import { Analysis } from "../../src/analysis/index.js";
import { resolveSettings } from "../../src/api/options.js";
import { least } from "../../src/base/lists.js";
import { copyIn, withMemory } from "../../src/base/memory.js";
import { encoders } from "../../src/select/generated/encoders.js";
import { Selector, settingsForParts } from "../../src/select/selector.js";

/** The plan with the smallest estimate, encoded. To be called within `withMemory`. */
export function firstEncoding(span, settings) {
  const input = new Analysis(span, settings.hints);
  const forParts = settingsForParts(settings);
  const select = (part, hints, search = forParts.search) =>
    new Selector(part, hints, { ...forParts, search });
  const plans = encoders
    .filter(({ name }) => settings.methods?.includes(name) ?? true)
    .flatMap(({ kind, encoder }) =>
      encoder
        .candidates(input, settings, select, Infinity)
        .flatMap((candidate) => candidate.makePlans?.() ?? candidate)
        .map((plan) => ({ kind, plan })),
    );
  const { kind, plan } = least(plans, ({ plan }) => plan.bits ?? 0);
  return { kind, encoding: plan.encode() };
}

/** Runs `work` while each method's encoder is replaced by what `replace` makes of it. */
export function withEncoders(replace, work) {
  const real = encoders.map(({ encoder }) => encoder);
  for (const method of encoders)
    method.encoder = { ...method.encoder, ...replace(method.name, method.encoder) };
  try {
    return work();
  } finally {
    for (const [i, method] of encoders.entries()) method.encoder = real[i];
  }
}

/** The methods that get a trial in full on the whole input, in order. */
export function trialsOf(input, options = {}) {
  const trials = [];
  const watch = (name) => (candidate) => {
    const { encode, makePlans, deeperSearches } = candidate;
    if (makePlans) return { ...candidate, makePlans: () => makePlans().map(watch(name)) };
    return {
      ...candidate,
      encode: () => trials.push(name) && encode(),
      deeperSearches: (bits) => (deeperSearches?.(bits) ?? []).map(watch(name)),
    };
  };
  const watched = (name, real) => ({
    candidates: (part, ...rest) =>
      real.candidates(part, ...rest).map(part.length === input.length ? watch(name) : (same) => same),
  });
  const settings = resolveSettings(options);
  withEncoders(watched, () =>
    withMemory(input.length, () => new Selector(copyIn(input), settings.hints, settings).write()),
  );
  return trials;
}
