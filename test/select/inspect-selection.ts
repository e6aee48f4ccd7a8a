import { resolveSettings } from "../../src/api/options.js";
import { copyIn, withMemory } from "../../src/base/memory.js";
import { encoders } from "../../src/select/generated/encoders.js";
import { Selector } from "../../src/select/selector.js";

/** The plan that promises most, encoded. To be called within `withMemory`. */
export function firstEncoding(input, settings) {
  const { kind, candidate } = new Selector(input, settings.hints, settings).best();
  return { kind, encoding: candidate.encode() };
}

/** The methods that get a trial in full on the whole input, in order. */
export function trialsOf(input, options = {}) {
  const trials = [];
  const watch = (name) => (candidate) => {
    const { encode, refine, sequel } = candidate;
    if (refine) return { ...candidate, refine: (bits) => refine(bits).map(watch(name)) };
    const watched = () => trials.push(name) && encode();
    return { ...candidate, encode: watched, sequel: (bits) => (sequel?.(bits) ?? []).map(watch(name)) };
  };
  const real = encoders.map(({ encoder }) => encoder);
  encoders.forEach((method, i) => {
    const candidates = (part, ...rest) =>
      real[i]
        .candidates(part, ...rest)
        .map(part.length === input.length ? watch(method.name) : (same) => same);
    method.encoder = { candidates };
  });
  const settings = resolveSettings(options);
  withMemory(input.length, () => new Selector(copyIn(input), settings.hints, settings).write());
  for (const [i, method] of encoders.entries()) method.encoder = real[i];
  return trials;
}
