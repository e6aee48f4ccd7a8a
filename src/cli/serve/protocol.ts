// The messages of `ans --serve`, as docs/serve.md specifies them. Programs in other languages depend on every value here.

/** Changes only if a client written for an earlier version would stop working. */
export const PROTOCOL_VERSION = 1;

/** A message starts with one ASCII letter, its type, and the length of its payload as a little-endian uint32. */
export const HEADER_BYTES = 5;

const MAX_OPTIONS_BYTES = 2 ** 16;
const MAX_INPUT_BYTES = 2 ** 24;

/** Each request's letter, its name in error messages, and the longest payload that it may have. */
export const requestTypes = {
  S: { name: "start", maxBytes: MAX_OPTIONS_BYTES },
  W: { name: "write", maxBytes: MAX_INPUT_BYTES },
  F: { name: "flush", maxBytes: MAX_INPUT_BYTES },
  E: { name: "end", maxBytes: MAX_INPUT_BYTES },
  D: { name: "dictionary", maxBytes: 2 ** 30 },
  B: { name: "base", maxBytes: 2 ** 31 },
} as const;
export type RequestType = keyof typeof requestTypes;

export const ReplyType = { hello: "H", ok: "K", error: "X" } as const;
export type ReplyType = (typeof ReplyType)[keyof typeof ReplyType];

export interface Header {
  type: string;
  length: number;
}

export function isRequestType(type: string): type is RequestType {
  return Object.hasOwn(requestTypes, type);
}

export function decodeHeader(bytes: Buffer): Header {
  return { type: bytes.toString("latin1", 0, 1), length: bytes.readUInt32LE(1) };
}

/** A whole message, whose payload is `parts` joined. */
export function encodeMessage(type: ReplyType, parts: Uint8Array[]): Buffer {
  const message = Buffer.concat([Buffer.alloc(HEADER_BYTES, type), ...parts]);
  message.writeUInt32LE(message.length - HEADER_BYTES, 1);
  return message;
}

export function encodeJsonMessage(type: ReplyType, value: object): Buffer {
  return encodeMessage(type, [Buffer.from(JSON.stringify(value))]);
}
