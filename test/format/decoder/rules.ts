/** Every rule of docs/format.md that a file can break, in the page's order, with the code it gives. */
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

  "chunk-kind": "UNSUPPORTED",
  "checksum-bit": "CORRUPT",
  "chunk-size": "CORRUPT",
  "body-length": "CORRUPT",
  checksum: "CORRUPT",
  codec: "UNSUPPORTED",
  "after-planes": "CORRUPT",
  "word-size": "UNSUPPORTED",
  "no-record": "CORRUPT",
  "record-offset": "CORRUPT",
  "word-stride": "CORRUPT",
  "alphabet-size": "CORRUPT",

  "block-kind": "UNSUPPORTED",
  lanes: "UNSUPPORTED",
  "block-length": "CORRUPT",
  "content-ends": "CORRUPT",
  "table-padding": "CORRUPT",
  "table-log": "CORRUPT",
  "table-budget": "CORRUPT",
  "nothing-to-repeat": "CORRUPT",
  "no-higher-plane": "CORRUPT",
  "adaptive-codec": "UNSUPPORTED",

  "symbol-range": "CORRUPT",
  "symbol-count": "CORRUPT",
  "level-too-low": "CORRUPT",
  "level-too-high": "CORRUPT",
  "frequency-sum": "CORRUPT",
  "map-table": "CORRUPT",
  "map-overrun": "CORRUPT",
  "adaptive-table-log": "CORRUPT",
  "adaptive-rate": "CORRUPT",

  "stream-start": "CORRUPT",
  "state-range": "CORRUPT",
  "unread-bits": "CORRUPT",
  "final-state": "CORRUPT",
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
