// Hands files to the C decoder, through c/test/cases.c, which decodes each in several ways.

import { execFileSync } from "node:child_process";

export interface Case {
  name: string;
  file: Uint8Array;
  given?: { dictionary?: Uint8Array; patchFrom?: Uint8Array };
}

export interface Answer {
  /** "OK", or an error's code. */
  code: string;
  output: Uint8Array;
}

/** The limit that c/test/cases.c sets. */
export const MAX_OUTPUT = 2 ** 25;

function fourBytes(number: number) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(number);
  return bytes;
}

/** The form that c/test/support.h describes, which is also the fuzzer's. */
export function pack({ file, given = {} }: Case) {
  const optional = (bytes?: Uint8Array) => (bytes ? [fourBytes(bytes.length + 1), bytes] : [fourBytes(0)]);
  return Buffer.concat([...optional(given.dictionary), ...optional(given.patchFrom), file]);
}

/** `command` is a build of test-cases, perhaps after an emulator. Throws if it crashes or if a check fails. */
export function decodeInC([program, ...args]: string[], cases: Case[]): Answer[] {
  const input = Buffer.concat(cases.map(pack).flatMap((packed) => [fourBytes(packed.length), packed]));
  let rest = execFileSync(program, args, { input, maxBuffer: Infinity, stdio: "pipe" });
  return cases.map(() => {
    const start = rest.indexOf("\n") + 1;
    const [code, size] = rest.toString("latin1", 0, start).split(" ");
    const output = rest.subarray(start, start + Number(size));
    rest = rest.subarray(start + output.length);
    return { code, output };
  });
}
