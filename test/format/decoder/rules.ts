/** Every rule of the format pages that a file can break, in their order, with the code it gives. */
export const RULES = {
  "varint-too-large": "CORRUPT",
  "varint-padded": "CORRUPT",
  "gamma-too-long": "CORRUPT",
  "no-magic": "NOT_ANS",
  "input-ends": "TRUNCATED",
  "body-ends": "CORRUPT",

  version: "UNSUPPORTED",
  flags: "UNSUPPORTED",
  "frame-total": "CORRUPT",
  "after-frame": "CORRUPT",
  "cut-frame": "CORRUPT",

  "chunk-kind": "UNSUPPORTED",
  "checksum-bit": "CORRUPT",
  "chunk-size": "CORRUPT",
  "body-length": "CORRUPT",
  checksum: "CORRUPT",
  codec: "UNSUPPORTED",
  "after-streams": "CORRUPT",
  "word-size": "UNSUPPORTED",
  "no-record": "CORRUPT",
  "record-offset": "CORRUPT",
  "word-stride": "CORRUPT",
  "alphabet-size": "CORRUPT",

  lanes: "UNSUPPORTED",
  "block-length": "CORRUPT",
  "content-ends": "CORRUPT",
  "table-padding": "CORRUPT",
  "table-log": "CORRUPT",
  "table-budget": "CORRUPT",
  "nothing-to-repeat": "CORRUPT",
  "no-contexts": "CORRUPT",
  "adaptive-codec": "UNSUPPORTED",
  "pairs-codec": "UNSUPPORTED",

  "symbol-range": "CORRUPT",
  "symbol-count": "CORRUPT",
  "level-too-low": "CORRUPT",
  "level-too-high": "CORRUPT",
  "frequency-sum": "CORRUPT",
  "map-table": "CORRUPT",
  "map-overrun": "CORRUPT",
  "adaptive-table-log": "CORRUPT",
  "adaptive-rate": "CORRUPT",
  "pair-range": "CORRUPT",
  "pair-slots": "CORRUPT",
  "escape-count": "CORRUPT",

  "payload-start": "CORRUPT",
  "state-range": "CORRUPT",
  "unread-bits": "CORRUPT",
  "final-state": "CORRUPT",

  "matches-form": "UNSUPPORTED",
  "matches-counts": "CORRUPT",
  "matches-overread": "CORRUPT",
  "matches-distance": "CORRUPT",
  "matches-overrun": "CORRUPT",
  "matches-unread": "CORRUPT",

  "numbers-signed": "CORRUPT",
  "numbers-no-record": "CORRUPT",
  "numbers-outside": "CORRUPT",
  "numbers-overlap": "CORRUPT",
  "numbers-precision": "UNSUPPORTED",
  "numbers-raw-short": "CORRUPT",
  "numbers-raw-long": "CORRUPT",
  "numbers-context": "UNSUPPORTED",
  "numbers-entry-neighbours": "CORRUPT",
  "numbers-neighbour-lag": "CORRUPT",
  "numbers-neighbour-series": "CORRUPT",
  "numbers-neighbour-near": "CORRUPT",
  "numbers-stretches": "CORRUPT",
  "numbers-terms": "CORRUPT",
  "numbers-term-lag": "CORRUPT",
  "numbers-term-column": "CORRUPT",
  "numbers-term-itself": "CORRUPT",
  "numbers-stretch-empty": "CORRUPT",
  "numbers-stretch-long": "CORRUPT",
  "numbers-shift": "CORRUPT",
  "numbers-reading": "UNSUPPORTED",
  "numbers-factor": "CORRUPT",
  "numbers-entries": "CORRUPT",
  "numbers-single-type": "CORRUPT",
  "numbers-integer-quotient": "CORRUPT",
  "numbers-scale": "CORRUPT",
  "numbers-type": "UNSUPPORTED",

  "mixing-codec": "UNSUPPORTED",
  "mixing-model": "UNSUPPORTED",
  "mixing-steps": "CORRUPT",
  "mixing-tree-ends": "CORRUPT",
  "mixing-tree-depth": "CORRUPT",
  "mixing-tree-symbol": "CORRUPT",
  "mixing-tree-padding": "CORRUPT",
  "mixing-span-start": "CORRUPT",
  "mixing-span-state": "CORRUPT",
  "mixing-span-boundary": "CORRUPT",
  "mixing-spans-end": "CORRUPT",
  "mixing-spans-left": "CORRUPT",
  "mixing-steps-end": "CORRUPT",
  "mixing-steps-left": "CORRUPT",
  "mixing-stride": "CORRUPT",
  "mixing-series-form": "UNSUPPORTED",
  "mixing-series-flags": "UNSUPPORTED",
  "mixing-series-ends": "CORRUPT",
  "mixing-series-left": "CORRUPT",
};

export type Rule = keyof typeof RULES;

export class Fault extends Error {
  readonly code: string;

  constructor(readonly rule: Rule) {
    super(`${RULES[rule]}: ${rule}`);
    this.code = RULES[rule];
  }
}

export function check(holds: boolean, rule: Rule) {
  if (!holds) throw new Fault(rule);
}
