export type AnsErrorCode =
  /** The input does not start with a frame. */
  | "NOT_ANS"
  /** The input uses a version, flag, codec or block kind that this release does not know. */
  | "UNSUPPORTED"
  /** The input ends too soon. */
  | "TRUNCATED"
  /** The input breaks a rule of the format, or fails a checksum. */
  | "CORRUPT"
  /** The output would exceed `maxOutputLength`, or what one array can hold. */
  | "OUTPUT_LIMIT"
  /** A frame needs more earlier bytes than `maxWindow` allows. */
  | "WINDOW_LIMIT"
  /** A patch was given no `patchFrom`, or not the one that it was made from. */
  | "WRONG_BASE"
  /** A frame was given no `dictionary`, or not the one that it names. */
  | "WRONG_DICTIONARY"
  /** An option is unknown, out of range, or contradicts another. */
  | "INVALID_OPTION"
  /** An argument is not of the type or shape expected. */
  | "INVALID_INPUT"
  /** A symbol to be coded has no probability under its model. */
  | "ZERO_PROBABILITY"
  /** The process may not reserve the memory that WebAssembly needs. */
  | "OUT_OF_MEMORY"
  /** The runtime has no WebAssembly, or refuses to compile it. */
  | "NO_WEBASSEMBLY"
  /** A worker thread died. */
  | "WORKER_FAILED";

/** The one error type of the package. Match on `code`; `message` is for people. */
class AnsError extends Error {
  override readonly name = "AnsError";
  readonly code: AnsErrorCode;

  constructor(code: AnsErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

// `import`, `require` and each bundle load copies of this file. All use the class of the first.
const KEY = Symbol.for("ans-codec.AnsError");
if (!(KEY in globalThis)) Reflect.defineProperty(globalThis, KEY, { value: AnsError });
const SharedError: typeof AnsError = Reflect.get(globalThis, KEY) ?? AnsError;
type SharedError = AnsError;

export { SharedError as AnsError };

export function corrupt(cause: string): AnsError {
  return new SharedError("CORRUPT", `damaged data: ${cause}`);
}

export function unsupported(feature: string): AnsError {
  return new SharedError("UNSUPPORTED", `unsupported ${feature}; a newer release of ans may read it`);
}

export function outputLimitError(limit: number): AnsError {
  return new SharedError("OUTPUT_LIMIT", `the output would exceed the limit of ${limit} bytes`);
}

/** Shows a wrong argument in a message, briefly. */
export function describeValue(value: unknown): string {
  if (typeof value === "string")
    return value.length > 24 ? "a string" : `the string ${JSON.stringify(value)}`;
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return "an array";
  if (typeof value === "bigint") return `${value}n`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}
