import { AnsError } from "../../base/errors.js";
import { describeError } from "../errors.js";
import { VERSION } from "../options/parse.js";
import { Compressor } from "./compressor.js";
import {
  encodeJsonMessage,
  encodeMessage,
  type Header,
  isRequestType,
  PROTOCOL_VERSION,
  ReplyType,
  type RequestType,
  requestTypes,
} from "./protocol.js";
import { RequestReader } from "./request-reader.js";

function checkHeader({ type, length }: Header): RequestType {
  if (!isRequestType(type)) {
    const known = Object.keys(requestTypes).join(", ");
    throw new AnsError("UNSUPPORTED", `unknown request ${JSON.stringify(type)}; expected one of ${known}`);
  }
  const { name, maxBytes } = requestTypes[type];
  if (length > maxBytes)
    throw new AnsError("INVALID_INPUT", `the ${name} request has ${length} bytes; its limit is ${maxBytes}`);
  return type;
}

function allocatePayload({ length }: Header): Uint8Array {
  try {
    return new Uint8Array(length);
  } catch (cause) {
    throw new AnsError("OUT_OF_MEMORY", `there is no memory for a request of ${length} bytes`, { cause });
  }
}

function encodeError(error: unknown): Uint8Array {
  const code = error instanceof AnsError ? error.code : "WORKER_FAILED";
  return encodeJsonMessage(ReplyType.error, { code, message: describeError(error) });
}

/** Sends the greeting, and then one reply for each request, until `input` ends. */
export async function answerRequests(
  input: AsyncIterable<Uint8Array>,
  send: (message: Uint8Array) => void | Promise<void>,
  defaultThreads: number,
): Promise<void> {
  const reader = new RequestReader(input);
  const compressor = new Compressor(defaultThreads);

  await send(encodeJsonMessage(ReplyType.hello, { protocol: PROTOCOL_VERSION, version: VERSION }));
  for (let header = await reader.readHeader(); header; header = await reader.readHeader()) {
    const { type: asked } = header;
    const fail = (error: unknown): Uint8Array => {
      compressor.giveUp(asked);
      return encodeError(error);
    };
    let type: RequestType;
    let payload: Uint8Array;
    try {
      type = checkHeader(header);
      payload = allocatePayload(header);
    } catch (error) {
      await send(fail(error));
      await reader.skip(header.length);
      continue;
    }
    await reader.fill(payload);
    await send(await compressor.run(type, payload).then((parts) => encodeMessage(ReplyType.ok, parts), fail));
  }
  compressor.abandonFrame();
}
